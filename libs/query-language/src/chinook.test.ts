import { op } from '@tenon/model-core';
import { belongsTo, hasMany, manyToMany } from '@tenon/model-mapping';
import { defineModel } from '@tenon/repository';
import { ENGINES } from '@tenon/testing';
import { askEveryWay, counting, found, type Question } from './test-support/questions';

class Album {}
class Artist {}
class Customer {}
class Employee {}
class Genre {}
class Invoice {}
class InvoiceLine {}
class Playlist {}
class Track {}

defineModel(Album, { relations: { artist: belongsTo(() => Artist), tracks: hasMany(() => Track) } });
defineModel(Artist, { relations: { albums: hasMany(() => Album) } });
defineModel(Customer, {
  relations: { invoices: hasMany(() => Invoice), rep: belongsTo(() => Employee, 'supportRepId') },
});
defineModel(Employee, { relations: { manager: belongsTo(() => Employee, 'reportsTo') } });
defineModel(Invoice, { relations: { customer: belongsTo(() => Customer), lines: hasMany(() => InvoiceLine) } });
defineModel(InvoiceLine, { relations: { track: belongsTo(() => Track) } });
defineModel(Playlist, { relations: { tracks: manyToMany(() => Track, { through: 'playlist_track' }) } });
defineModel(Track, {
  relations: { album: belongsTo(() => Album), genre: belongsTo(() => Genre), sales: hasMany(() => InvoiceLine) },
});

const MODELS = {
  albums: Album,
  artists: Artist,
  customers: Customer,
  employees: Employee,
  genres: Genre,
  invoices: Invoice,
  lines: InvoiceLine,
  playlists: Playlist,
  tracks: Track,
};

const year = (engine) => (engine === 'sqlite' ? "strftime('%Y', invoice_date)" : 'EXTRACT(YEAR FROM invoice_date)');

const QUESTIONS: Record<string, Question> = {
  'customers of two countries': {
    sql: "SELECT customer_id, last_name FROM customer WHERE country IN ('Brazil', 'Chile') ORDER BY 1",
    text: 'SELECT customerId, lastName FROM Customer WHERE country IN (:countries) ORDER BY 1',
    params: { countries: ['Brazil', 'Chile'] },
    builder: ({ customers }) =>
      customers
        .query()
        .where({ country: op.in(['Brazil', 'Chile']) })
        .select('customerId', 'lastName')
        .orderBy('customerId'),
    filter: ({ customers }) =>
      found(customers, ['customerId', 'lastName'], { where: { country: op.in(['Brazil', 'Chile']) } }),
  },
  'large invoices with no state': {
    sql: 'SELECT invoice_id, total FROM invoice WHERE total > 13.86 AND billing_state IS NULL ORDER BY 1',
    text: 'SELECT invoiceId, total FROM Invoice WHERE total > ? AND billingState IS NULL ORDER BY invoiceId',
    params: ['13.86'],
    builder: ({ invoices }) =>
      invoices
        .query()
        .where((q) => q.field('total').gt(13.86))
        .where({ billingState: null })
        .select('invoiceId', 'total')
        .orderBy('invoiceId'),
    filter: ({ invoices }) =>
      found(invoices, ['invoiceId', 'total'], { where: { total: op.gt(13.86), billingState: null } }),
  },
  'invoices of one month, both ends included': {
    sql: "SELECT invoice_id FROM invoice WHERE invoice_date BETWEEN '2021-02-01 00:00:00' AND '2021-03-04 00:00:00' ORDER BY 1",
    text: "SELECT invoiceId FROM Invoice WHERE invoiceDate BETWEEN '2021-02-01' AND :end ORDER BY 1",
    params: { end: new Date('2021-03-04') },
    builder: ({ invoices }) =>
      invoices
        .query()
        .where((q) => q.field('invoiceDate').between('2021-02-01', new Date('2021-03-04')))
        .select('invoiceId')
        .orderBy('invoiceId'),
    filter: ({ invoices }) =>
      found(invoices, ['invoiceId'], {
        where: { invoiceDate: op.between(new Date('2021-02-01'), new Date('2021-03-04')) },
      }),
  },
  'tracks with a per cent sign in their name': {
    sql: "SELECT track_id FROM track WHERE name LIKE '%!%%' ESCAPE '!' ORDER BY 1",
    text: String.raw`SELECT trackId FROM Track WHERE name LIKE '%\%%' ORDER BY 1`,
    builder: ({ tracks }) =>
      tracks
        .query()
        .where({ name: op.contains('%') })
        .select('trackId')
        .orderBy('trackId'),
    filter: ({ tracks }) => found(tracks, ['trackId'], { where: { name: op.contains('%') } }),
  },
  'the third page of the longest tracks': {
    sql: 'SELECT track_id, milliseconds FROM track ORDER BY milliseconds DESC LIMIT 5 OFFSET 10',
    text: 'SELECT trackId, milliseconds FROM Track ORDER BY milliseconds DESC LIMIT {size:int} OFFSET 10',
    params: { size: '5' },
    builder: ({ tracks }) =>
      tracks.query().select('trackId', 'milliseconds').orderBy({ milliseconds: 'desc' }).limit(5).offset(10),
    filter: ({ tracks }) =>
      found(tracks, ['trackId', 'milliseconds'], { orderBy: { milliseconds: 'desc' }, limit: 5, offset: 10 }),
  },
  'all revenue': {
    sql: 'SELECT SUM(total) FROM invoice',
    text: 'select sum(total) from Invoice',
    builder: ({ invoices }) => invoices.query().select((q) => ({ sum: q.sum('total') })),
    filter: ({ invoices }) => invoices.sum('total'),
  },
  'all bytes, which is past 32 bits': {
    sql: 'SELECT SUM(bytes) FROM track',
    text: 'SELECT SUM(bytes) FROM Track',
    builder: ({ tracks }) => tracks.query().select((q) => ({ sum: q.sum('bytes') })),
    filter: ({ tracks }) => tracks.sum('bytes'),
  },
  'the average length of jazz': {
    sql: "SELECT AVG(milliseconds) FROM track t JOIN genre g ON g.genre_id = t.genre_id WHERE g.name = 'Jazz'",
    text: "SELECT AVG(milliseconds) FROM Track JOIN Genre WHERE Genre.name = 'Jazz'",
    builder: ({ tracks }) =>
      tracks
        .query()
        .join('genre', 'g', { 'g.name': 'Jazz' })
        .select((q) => ({ mean: q.avg('milliseconds') })),
    filter: ({ tracks }) => tracks.average('milliseconds', { where: { genre: op.has({ name: 'Jazz' }) } }),
  },
  'artists with no album': {
    sql: 'SELECT COUNT(*) FROM artist WHERE artist_id NOT IN (SELECT artist_id FROM album)',
    text: 'SELECT COUNT(*) FROM Artist a LEFT JOIN a.albums b WHERE b.albumId IS NULL',
    builder: ({ artists }) => counting(artists.query().leftJoin('albums', 'b').where({ 'b.albumId': null })),
    filter: ({ artists }) => artists.count({ where: { albums: op.none() } }),
  },
  'tracks that never sold': {
    sql: 'SELECT COUNT(*) FROM track t WHERE NOT EXISTS (SELECT 1 FROM invoice_line l WHERE l.track_id = t.track_id)',
    text: 'SELECT COUNT(*) FROM Track t WHERE NOT EXISTS (SELECT 1 FROM InvoiceLine l WHERE l.trackId = t.trackId)',
    builder: ({ tracks }) =>
      counting(tracks.query().where((q) => q.exists(q.from(InvoiceLine).where({ trackId: q.field('trackId') })).not())),
    filter: ({ tracks }) => tracks.count({ where: { sales: op.none() } }),
  },
  'tracks of an artist, two relations away': {
    sql: "SELECT track_id FROM track t JOIN album b ON b.album_id = t.album_id JOIN artist a ON a.artist_id = b.artist_id WHERE a.name = 'AC/DC' ORDER BY 1",
    text: "SELECT t.trackId FROM Track t JOIN t.album b JOIN b.artist a WHERE a.name = 'AC/DC' ORDER BY t.trackId",
    builder: ({ tracks }) =>
      tracks
        .query()
        .join('album', 'b')
        .join('b.artist', 'a')
        .where({ 'a.name': 'AC/DC' })
        .select('trackId')
        .orderBy('trackId'),
    filter: ({ tracks }) =>
      found(tracks, ['trackId'], { where: { album: op.has({ artist: op.has({ name: 'AC/DC' }) }) } }),
  },
  'playlists that hold a track': {
    sql: 'SELECT playlist_id FROM playlist_track WHERE track_id = 3402 ORDER BY 1',
    text: 'SELECT p.playlistId FROM Playlist p JOIN p.tracks t WHERE t.trackId = $1 ORDER BY 1',
    params: [3402],
    builder: ({ playlists }) =>
      playlists.query().join('tracks', 't').where({ 't.trackId': 3402 }).select('playlistId').orderBy('playlistId'),
    filter: ({ playlists }) => found(playlists, ['playlistId'], { where: { tracks: op.some({ trackId: 3402 }) } }),
  },
  'customers who are abroad or have a company': {
    sql: "SELECT customer_id FROM customer WHERE NOT (country = 'USA' OR country = 'Canada') OR company IS NOT NULL ORDER BY 1",
    text: "SELECT customerId FROM Customer WHERE country NOT IN ('USA', 'Canada') OR company IS NOT NULL ORDER BY 1",
    builder: ({ customers }) =>
      customers
        .query()
        .where((q) => q.field('country').notIn(['USA', 'Canada']).or(q.field('company').ne(null)))
        .select('customerId')
        .orderBy('customerId'),
    filter: ({ customers }) =>
      found(customers, ['customerId'], {
        where: op.or({ country: op.notIn(['USA', 'Canada']) }, { company: op.ne(null) }),
      }),
  },
  'albums whose every track is over ten minutes': {
    sql: 'SELECT album_id FROM track GROUP BY album_id HAVING MIN(milliseconds) > 600000 ORDER BY 1',
    text: 'SELECT b.albumId FROM Album b WHERE NOT EXISTS (SELECT * FROM Track t WHERE t.albumId = b.albumId AND milliseconds <= 600000) ORDER BY 1',
    builder: ({ tracks }) =>
      tracks
        .query()
        .groupBy('albumId')
        .having((q) => q.min('milliseconds').gt(600_000))
        .select('albumId')
        .orderBy('albumId'),
    filter: ({ albums }) =>
      found(albums, ['albumId'], { where: { tracks: op.every({ milliseconds: op.gt(600_000) }) } }),
  },
  'customers in the order of their representative': {
    sql: 'SELECT c.customer_id FROM customer c JOIN employee e ON e.employee_id = c.support_rep_id ORDER BY e.last_name DESC, 1',
    text: 'SELECT customerId FROM Customer c JOIN c.rep ORDER BY rep.lastName DESC, customerId',
    builder: ({ customers }) =>
      customers.query().join('rep', 'e').select('customerId').orderBy({ 'e.lastName': 'desc' }, 'customerId'),
    filter: ({ customers }) =>
      found(customers, ['customerId'], { orderBy: [{ rep: { lastName: 'desc' } }, 'customerId'] }),
  },
  'employees by manager, the head last': {
    sql: 'SELECT employee_id FROM employee ORDER BY COALESCE(reports_to, 99), 1',
    text: 'SELECT employeeId FROM Employee ORDER BY reportsTo NULLS LAST, employeeId',
    builder: ({ employees }) =>
      employees
        .query()
        .select('employeeId')
        .orderBy((q) => q.field('reportsTo').asc('nulls last'), 'employeeId'),
    filter: ({ employees }) =>
      found(employees, ['employeeId'], { orderBy: [{ reportsTo: 'asc nulls last' }, 'employeeId'] }),
  },
  'the countries that bring in most': {
    sql: 'SELECT c.country, SUM(i.total) FROM invoice i JOIN customer c ON c.customer_id = i.customer_id GROUP BY c.country HAVING SUM(i.total) > 100 ORDER BY 2 DESC',
    text: 'SELECT c.country, SUM(i.total) AS total FROM Invoice i JOIN i.customer c GROUP BY c.country HAVING total > 100 ORDER BY total DESC',
    builder: ({ invoices }) =>
      invoices
        .query()
        .join('customer', 'c')
        .groupBy('c.country')
        .select((q) => ({ country: 'c.country', revenue: q.sum('total') }))
        .having({ revenue: op.gt(100) })
        .orderBy({ revenue: 'desc' }),
  },
  'revenue of each later year': {
    sql: (engine) =>
      `SELECT ${year(engine)}, SUM(total), COUNT(*) FROM invoice WHERE invoice_date >= '2023-01-01' GROUP BY 1 ORDER BY 1`,
    text: 'SELECT YEAR(invoiceDate) AS year, SUM(total), COUNT(*) FROM Invoice GROUP BY EXTRACT(YEAR FROM invoiceDate) HAVING year > 2022 ORDER BY year',
    builder: ({ invoices }) =>
      invoices
        .query()
        .select((q) => ({ year: q.year('invoiceDate'), sum: q.sum('total'), n: q.count() }))
        .groupBy('year')
        .having({ year: op.gt(2022) })
        .orderBy('year'),
  },
  'the size of each playlist, the empty ones too': {
    sql: 'SELECT p.playlist_id, COUNT(x.track_id) FROM playlist p LEFT JOIN playlist_track x ON x.playlist_id = p.playlist_id GROUP BY 1 ORDER BY 1',
    text: 'SELECT p.playlistId, COUNT(t.trackId) FROM Playlist p LEFT OUTER JOIN p.tracks t GROUP BY 1 ORDER BY 1',
    builder: ({ playlists }) =>
      playlists
        .query()
        .leftJoin('tracks', 't')
        .groupBy('playlistId')
        .select((q) => ({ id: 'playlistId', n: q.count('t.trackId') }))
        .orderBy('id'),
  },
  'each employee and their manager': {
    sql: "SELECT e.last_name AS own, COALESCE(m.last_name, 'nobody') AS boss FROM employee e LEFT JOIN employee m ON m.employee_id = e.reports_to ORDER BY e.employee_id",
    text: "SELECT e.lastName, COALESCE(m.lastName, 'nobody') FROM Employee m RIGHT JOIN Employee e ON e.reportsTo = m.employeeId ORDER BY e.employeeId",
    builder: ({ employees }) =>
      employees
        .query()
        .leftJoin('manager', 'm')
        .select((q) => ({ own: 'lastName', boss: q.coalesce('m.lastName', q.value('nobody')) }))
        .orderBy('employeeId'),
  },
  'tracks by length': {
    sql: "SELECT CASE WHEN milliseconds < 180000 THEN 'short' WHEN milliseconds < 360000 THEN 'medium' ELSE 'long' END AS kind, COUNT(*) FROM track GROUP BY 1 ORDER BY 1",
    text: `SELECT CASE WHEN milliseconds < :short THEN 'short' WHEN milliseconds < 2 * :short THEN 'medium' ELSE 'long' END, COUNT(*) FROM Track
      GROUP BY CASE WHEN milliseconds < :short THEN 'short' WHEN milliseconds < 2 * :short THEN 'medium' ELSE 'long' END ORDER BY 1`,
    params: { short: 180_000 },
    builder: ({ tracks }) =>
      tracks
        .query()
        .select((q) => ({
          kind: q
            .when({ milliseconds: op.lt(180_000) }, 'short')
            .when({ milliseconds: op.lt(360_000) }, 'medium')
            .else('long'),
          n: q.count(),
        }))
        .groupBy('kind')
        .orderBy('kind'),
  },
  'invoices far above the average': {
    sql: 'SELECT invoice_id FROM invoice WHERE total > 3 * (SELECT AVG(total) FROM invoice) ORDER BY 1',
    text: 'SELECT invoiceId FROM Invoice WHERE total > 3 * (SELECT AVG(total) FROM Invoice) ORDER BY 1',
    builder: ({ invoices }) =>
      invoices
        .query()
        .where({ total: op.gt(invoices.query().select((q) => ({ mean: q.avg('total').times(3) }))) })
        .select('invoiceId')
        .orderBy('invoiceId'),
  },
  'the genres that sell best': {
    sql: 'SELECT g.name, SUM(l.unit_price * l.quantity) FROM invoice_line l JOIN track t ON t.track_id = l.track_id JOIN genre g ON g.genre_id = t.genre_id GROUP BY g.name ORDER BY 2 DESC LIMIT 5',
    text: 'SELECT g.name, SUM(l.unitPrice * quantity) sales FROM InvoiceLine l JOIN l.track t JOIN t.genre g GROUP BY g.name ORDER BY sales DESC LIMIT 5',
    builder: ({ lines }) =>
      lines
        .query()
        .join('track', 't')
        .join('t.genre', 'g')
        .groupBy('g.name')
        .select((q) => ({ genre: 'g.name', sales: q.sum(q.field('unitPrice').times(q.field('quantity'))) }))
        .orderBy({ sales: 'desc' })
        .limit(5),
  },
  'the Canadian cities of customers and employees': {
    sql: "SELECT city FROM customer WHERE country = 'Canada' UNION SELECT city FROM employee ORDER BY 1",
    text: "SELECT city FROM Customer WHERE country = 'Canada' UNION SELECT city FROM Employee ORDER BY city",
    builder: ({ customers, employees }) =>
      customers
        .query()
        .where({ country: 'Canada' })
        .select('city')
        .union(employees.query().select('city'))
        .orderBy('city'),
  },
  'cities with employees and no customer': {
    sql: 'SELECT DISTINCT city FROM employee WHERE city NOT IN (SELECT city FROM customer) ORDER BY 1',
    text: 'SELECT city FROM Employee EXCEPT SELECT city FROM Customer ORDER BY 1',
    builder: ({ customers, employees }) =>
      employees.query().select('city').except(customers.query().select('city')).orderBy('city'),
  },
  'the two longest tracks of each genre': {
    sql: 'SELECT track_id FROM (SELECT track_id, ROW_NUMBER() OVER (PARTITION BY genre_id ORDER BY milliseconds DESC, track_id) AS place FROM track) r WHERE place <= 2 ORDER BY 1',
    text: 'SELECT trackId FROM (SELECT trackId, ROW_NUMBER() OVER (PARTITION BY genreId ORDER BY milliseconds DESC, trackId) AS place FROM Track) WHERE place <= 2 ORDER BY 1',
    builder: ({ tracks }) =>
      tracks
        .query()
        .with(
          'ranked',
          tracks.query().select((q) => ({
            trackId: 'trackId',
            place: q.rowNumber().over({ partitionBy: 'genreId', orderBy: [{ milliseconds: 'desc' }, 'trackId'] }),
          })),
        )
        .from('ranked')
        .where({ place: op.lte(2) })
        .select('trackId')
        .orderBy('trackId'),
  },
  "one customer's moving total and previous invoice": {
    sql: 'SELECT SUM(total) OVER (ORDER BY invoice_id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW) AS moving, LAG(total) OVER (ORDER BY invoice_id) AS earlier FROM invoice WHERE customer_id = 6 ORDER BY invoice_id',
    text: 'SELECT SUM(total) OVER (ORDER BY invoiceId ROWS 2 PRECEDING), LAG(total) OVER (ORDER BY invoiceId) FROM Invoice WHERE customerId = 6 ORDER BY invoiceId',
    builder: ({ invoices }) =>
      invoices
        .query()
        .where({ customerId: 6 })
        .select((q) => ({
          moving: q.sum('total').over({ orderBy: 'invoiceId', rows: [-2, 0] }),
          earlier: q.lag('total').over({ orderBy: 'invoiceId' }),
        }))
        .orderBy('invoiceId'),
  },
  'how far each employee is from the top': {
    sql: 'WITH RECURSIVE chain AS (SELECT employee_id AS id, 0 AS depth FROM employee WHERE reports_to IS NULL UNION ALL SELECT e.employee_id, depth + 1 FROM employee e JOIN chain ON e.reports_to = chain.id) SELECT * FROM chain ORDER BY 1',
    text: `WITH RECURSIVE chain (id, depth) AS (SELECT employeeId, 0 FROM Employee WHERE reportsTo IS NULL
      UNION ALL SELECT e.employeeId, depth + 1 FROM Employee e JOIN chain ON e.reportsTo = chain.id) SELECT * FROM chain ORDER BY id`,
    builder: ({ employees }) =>
      employees
        .query()
        .withRecursive(
          'chain',
          employees
            .query()
            .where({ reportsTo: null })
            .select((q) => ({ id: 'employeeId', depth: q.value(0) })),
          (q) =>
            q
              .from(Employee)
              .join('chain', 'c', (q) => ({ reportsTo: q.field('c.id') }))
              .select((q) => ({ depth: q.field('c.depth').plus(1), id: 'employeeId' })),
        )
        .from('chain')
        .orderBy('id'),
  },
  'whole minutes, and the price of one': {
    sql: (engine) =>
      `SELECT milliseconds ${engine === 'mysql' ? 'DIV' : '/'} 60000 AS minutes, ROUND(unit_price * 60000 / milliseconds, 3) AS price FROM track WHERE track_id < 9 ORDER BY track_id`,
    text: 'SELECT milliseconds / 60000, ROUND(unitPrice * 60000 / milliseconds, 3) FROM Track WHERE trackId < 9 ORDER BY trackId',
    builder: ({ tracks }) =>
      tracks
        .query()
        .where({ trackId: op.lt(9) })
        .select((q) => ({
          minutes: q.field('milliseconds').dividedBy(60_000),
          price: q.round(q.field('unitPrice').times(60_000).dividedBy(q.field('milliseconds')), 3),
        }))
        .orderBy('trackId'),
  },
  'names as they go on a badge': {
    sql: (engine) =>
      `SELECT ${engine === 'mysql' ? "CONCAT(UPPER(last_name), ' #', employee_id)" : "UPPER(last_name) || ' #' || employee_id"} FROM employee ORDER BY employee_id`,
    text: "SELECT UPPER(lastName) || ' #' || employeeId FROM Employee ORDER BY employeeId",
    builder: ({ employees }) =>
      employees
        .query()
        .select((q) => ({ badge: q.concat(q.upper('lastName'), q.value(' #'), 'employeeId') }))
        .orderBy('employeeId'),
  },
};

/** Outside PostgreSQL, `invoice_line` is `InvoiceLine`. MySQL minds the case of tables' names. */
const inPascalCase = (sql: string) =>
  sql.replace(/\b(?:[a-z]+(?:_[a-z]+)+|album|artist|customer|employee|genre|invoice|playlist|track)\b/g, (name) =>
    name.replace(/(?:^|_)(\w)/g, (_match, letter) => letter.toUpperCase()),
  );

askEveryWay('chinook', [...ENGINES], MODELS, QUESTIONS, (sql, engine) =>
  engine === 'postgres' ? sql : inPascalCase(sql),
);
