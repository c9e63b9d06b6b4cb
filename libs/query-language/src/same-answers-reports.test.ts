import { op } from '@tenon/model-core';
import { Depot, Insect, ShipmentLine } from './test-support/nursery-models';
import { askEveryWay, counting, type Question } from './test-support/questions';

const year = (engine) => (engine === 'sqlite' ? "strftime('%Y', sent_at)" : 'EXTRACT(YEAR FROM sent_at)');
const month = (engine) => (engine === 'sqlite' ? "strftime('%m', sent_at)" : 'EXTRACT(MONTH FROM sent_at)');

/** Groups, windows, unions and computed values, which no filter can ask for. */
const QUESTIONS: Record<string, Question> = {
  'the regions that bring in most': {
    sql: 'SELECT c.region, SUM(i.total) FROM shipment i JOIN shop c ON c.shop_id = i.shop_id GROUP BY c.region HAVING SUM(i.total) > 300 ORDER BY 2 DESC',
    text: 'SELECT c.region, SUM(i.total) AS total FROM Shipment i JOIN i.shop c GROUP BY c.region HAVING total > 300 ORDER BY total DESC',
    builder: ({ shipments }) =>
      shipments
        .query()
        .join('shop', 'c')
        .groupBy('c.region')
        .select((q) => ({ region: 'c.region', revenue: q.sum('total') }))
        .having({ revenue: op.gt(300) })
        .orderBy({ revenue: 'desc' }),
  },
  'revenue of each later year': {
    sql: (engine) =>
      `SELECT ${year(engine)}, SUM(total), COUNT(*) FROM shipment WHERE sent_at >= '2023-01-01' GROUP BY 1 ORDER BY 1`,
    text: 'SELECT YEAR(sentAt) AS year, SUM(total), COUNT(*) FROM Shipment GROUP BY EXTRACT(YEAR FROM sentAt) HAVING year > 2022 ORDER BY year',
    builder: ({ shipments }) =>
      shipments
        .query()
        .select((q) => ({ year: q.year('sentAt'), sum: q.sum('total'), n: q.count() }))
        .groupBy('year')
        .having({ year: op.gt(2022) })
        .orderBy('year'),
  },
  'the size of each catalogue, the empty ones too': {
    sql: 'SELECT p.catalogue_id, COUNT(x.plant_id) FROM catalogue p LEFT JOIN catalogue_plant x ON x.catalogue_id = p.catalogue_id GROUP BY 1 ORDER BY 1',
    text: 'SELECT p.catalogueId, COUNT(t.plantId) FROM Catalogue p LEFT OUTER JOIN p.plants t GROUP BY 1 ORDER BY 1',
    builder: ({ catalogues }) =>
      catalogues
        .query()
        .leftJoin('plants', 't')
        .groupBy('catalogueId')
        .select((q) => ({ id: 'catalogueId', n: q.count('t.plantId') }))
        .orderBy('id'),
  },
  'each depot and its supplier': {
    sql: "SELECT e.name AS own, COALESCE(m.name, 'none') AS source FROM depot e LEFT JOIN depot m ON m.depot_id = e.supplied_by ORDER BY e.depot_id",
    text: "SELECT e.name, COALESCE(m.name, 'none') FROM Depot m RIGHT JOIN Depot e ON e.suppliedBy = m.depotId ORDER BY e.depotId",
    builder: ({ depots }) =>
      depots
        .query()
        .leftJoin('supplier', 'm')
        .select((q) => ({ own: 'name', source: q.coalesce('m.name', q.value('none')) }))
        .orderBy('depotId'),
  },
  'plants by weight': {
    sql: "SELECT CASE WHEN grams < 1800 THEN 'slight' WHEN grams < 3600 THEN 'medium' ELSE 'heavy' END AS kind, COUNT(*) FROM plant GROUP BY 1 ORDER BY 1",
    text: `SELECT CASE WHEN grams < :slight THEN 'slight' WHEN grams < 2 * :slight THEN 'medium' ELSE 'heavy' END, COUNT(*) FROM Plant
      GROUP BY CASE WHEN grams < :slight THEN 'slight' WHEN grams < 2 * :slight THEN 'medium' ELSE 'heavy' END ORDER BY 1`,
    params: { slight: 1800 },
    builder: ({ plants }) =>
      plants
        .query()
        .select((q) => ({
          kind: q
            .when({ grams: op.lt(1800) }, 'slight')
            .when({ grams: op.lt(3600) }, 'medium')
            .else('heavy'),
          n: q.count(),
        }))
        .groupBy('kind')
        .orderBy('kind'),
  },
  'shipments far above the average': {
    sql: 'SELECT shipment_id FROM shipment WHERE total > 3 * (SELECT AVG(total) FROM shipment) ORDER BY 1',
    text: 'SELECT shipmentId FROM Shipment WHERE total > 3 * (SELECT AVG(total) FROM Shipment) ORDER BY 1',
    builder: ({ shipments }) =>
      shipments
        .query()
        .where({ total: op.gt(shipments.query().select((q) => ({ mean: q.avg('total').times(3) }))) })
        .select('shipmentId')
        .orderBy('shipmentId'),
  },
  'the families that sell best': {
    sql: 'SELECT g.name, SUM(l.price * l.quantity) FROM shipment_line l JOIN plant t ON t.plant_id = l.plant_id JOIN family g ON g.family_id = t.family_id GROUP BY g.name ORDER BY 2 DESC LIMIT 5',
    text: 'SELECT g.name, SUM(l.price * quantity) sales FROM ShipmentLine l JOIN l.plant t JOIN t.family g GROUP BY g.name ORDER BY sales DESC LIMIT 5',
    builder: ({ lines }) =>
      lines
        .query()
        .join('plant', 't')
        .join('t.family', 'g')
        .groupBy('g.name')
        .select((q) => ({ family: 'g.name', sales: q.sum(q.field('price').times(q.field('quantity'))) }))
        .orderBy({ sales: 'desc' })
        .limit(5),
  },
  'the towns of the shops in a region and of all depots': {
    sql: "SELECT town FROM shop WHERE region = 'Vale' UNION SELECT town FROM depot ORDER BY 1",
    text: "SELECT town FROM Shop WHERE region = 'Vale' UNION SELECT town FROM Depot ORDER BY town",
    builder: ({ shops, depots }) =>
      shops.query().where({ region: 'Vale' }).select('town').union(depots.query().select('town')).orderBy('town'),
  },
  'towns with depots and no shop': {
    sql: 'SELECT DISTINCT town FROM depot WHERE town NOT IN (SELECT town FROM shop) ORDER BY 1',
    text: 'SELECT town FROM Depot EXCEPT SELECT town FROM Shop ORDER BY 1',
    builder: ({ shops, depots }) => depots.query().select('town').except(shops.query().select('town')).orderBy('town'),
  },
  'the two heaviest plants of each family': {
    sql: 'SELECT plant_id FROM (SELECT plant_id, ROW_NUMBER() OVER (PARTITION BY family_id ORDER BY grams DESC, plant_id) AS place FROM plant) r WHERE place <= 2 ORDER BY 1',
    text: 'SELECT plantId FROM (SELECT plantId, ROW_NUMBER() OVER (PARTITION BY familyId ORDER BY grams DESC, plantId) AS place FROM Plant) WHERE place <= 2 ORDER BY 1',
    builder: ({ plants }) =>
      plants
        .query()
        .with(
          'ranked',
          plants.query().select((q) => ({
            plantId: 'plantId',
            place: q.rowNumber().over({ partitionBy: 'familyId', orderBy: [{ grams: 'desc' }, 'plantId'] }),
          })),
        )
        .from('ranked')
        .where({ place: op.lte(2) })
        .select('plantId')
        .orderBy('plantId'),
  },
  "one shop's moving total and previous shipment": {
    sql: 'SELECT SUM(total) OVER (ORDER BY shipment_id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW) AS moving, LAG(total) OVER (ORDER BY shipment_id) AS earlier FROM shipment WHERE shop_id = 6 ORDER BY shipment_id',
    text: 'SELECT SUM(total) OVER (ORDER BY shipmentId ROWS 2 PRECEDING), LAG(total) OVER (ORDER BY shipmentId) FROM Shipment WHERE shopId = 6 ORDER BY shipmentId',
    builder: ({ shipments }) =>
      shipments
        .query()
        .where({ shopId: 6 })
        .select((q) => ({
          moving: q.sum('total').over({ orderBy: 'shipmentId', rows: [-2, 0] }),
          earlier: q.lag('total').over({ orderBy: 'shipmentId' }),
        }))
        .orderBy('shipmentId'),
  },
  'how far each depot is from the top': {
    sql: 'WITH RECURSIVE chain AS (SELECT depot_id AS id, 0 AS depth FROM depot WHERE supplied_by IS NULL UNION ALL SELECT e.depot_id, depth + 1 FROM depot e JOIN chain ON e.supplied_by = chain.id) SELECT * FROM chain ORDER BY 1',
    text: `WITH RECURSIVE chain (id, depth) AS (SELECT depotId, 0 FROM Depot WHERE suppliedBy IS NULL
      UNION ALL SELECT e.depotId, depth + 1 FROM Depot e JOIN chain ON e.suppliedBy = chain.id) SELECT * FROM chain ORDER BY id`,
    builder: ({ depots }) =>
      depots
        .query()
        .withRecursive(
          'chain',
          depots
            .query()
            .where({ suppliedBy: null })
            .select((q) => ({ id: 'depotId', depth: q.value(0) })),
          (q) =>
            q
              .from(Depot)
              .join('chain', 'c', (q) => ({ suppliedBy: q.field('c.id') }))
              .select((q) => ({ depth: q.field('c.depth').plus(1), id: 'depotId' })),
        )
        .from('chain')
        .orderBy('id'),
  },
  'whole kilos, and the price of one': {
    sql: (engine) =>
      `SELECT grams ${engine === 'mysql' ? 'DIV' : '/'} 1000 AS kilos, ROUND(price * 1000 / grams, 3) AS price FROM plant WHERE plant_id < 9 ORDER BY plant_id`,
    text: 'SELECT grams / 1000, ROUND(price * 1000 / grams, 3) FROM Plant WHERE plantId < 9 ORDER BY plantId',
    builder: ({ plants }) =>
      plants
        .query()
        .where({ plantId: op.lt(9) })
        .select((q) => ({
          kilos: q.field('grams').dividedBy(1000),
          price: q.round(q.field('price').times(1000).dividedBy(q.field('grams')), 3),
        }))
        .orderBy('plantId'),
  },
  'names as they go on a sign': {
    sql: (engine) =>
      `SELECT ${engine === 'mysql' ? "CONCAT(UPPER(name), ' #', depot_id)" : "UPPER(name) || ' #' || depot_id"} FROM depot ORDER BY depot_id`,
    text: "SELECT UPPER(name) || ' #' || depotId FROM Depot ORDER BY depotId",
    builder: ({ depots }) =>
      depots
        .query()
        .select((q) => ({ label: q.concat(q.upper('name'), q.value(' #'), 'depotId') }))
        .orderBy('depotId'),
  },
  'the busiest insects': {
    sql: 'SELECT insect_id, COUNT(*) FROM insect_plant GROUP BY insect_id ORDER BY 2 DESC, 1 LIMIT 5',
    text: 'SELECT a.insectId, COUNT(*) FROM Insect a JOIN a.plants GROUP BY a.insectId ORDER BY COUNT(*) DESC, a.insectId LIMIT 5',
    builder: ({ insects }) =>
      insects
        .query()
        .join('plants', 'f')
        .groupBy('insectId')
        .select((q) => ({ id: 'insectId', n: q.count() }))
        .orderBy((q) => q.count().desc(), 'id')
        .limit(5),
  },
  'the average price for each kind of light': {
    sql: 'SELECT light, ROUND(AVG(price), 2) FROM plant GROUP BY light ORDER BY light',
    text: 'SELECT light, ROUND(AVG(price), 2) FROM Plant GROUP BY light ORDER BY light',
    builder: ({ plants }) =>
      plants
        .query()
        .groupBy('light')
        .select((q) => ({ light: 'light', mean: q.round(q.avg('price'), 2) }))
        .orderBy('light'),
  },
  'shipments of each month': {
    sql: (engine) =>
      `SELECT ${year(engine)} AS y, ${month(engine)} AS m, COUNT(*) FROM shipment GROUP BY 1, 2 ORDER BY 1, 2`,
    text: 'SELECT YEAR(sentAt) y, MONTH(sentAt) m, COUNT(*) FROM Shipment GROUP BY y, m ORDER BY y, m',
    builder: ({ shipments }) =>
      shipments
        .query()
        .select((q) => ({ y: q.year('sentAt'), m: q.month('sentAt'), n: q.count() }))
        .groupBy('y', 'm')
        .orderBy('y', 'm'),
  },
  'the ranks of the biggest spenders': {
    sql: 'SELECT shop_id, RANK() OVER (ORDER BY SUM(amount) DESC) AS place FROM payment GROUP BY shop_id ORDER BY 2, 1 LIMIT 8',
    text: 'WITH spent AS (SELECT shopId, SUM(amount) AS amount FROM Payment GROUP BY shopId) SELECT shopId, RANK() OVER (ORDER BY amount DESC) AS place FROM spent ORDER BY place, 1 LIMIT 8',
    builder: ({ payments }) =>
      payments
        .query()
        .groupBy('shopId')
        .select((q) => ({ id: 'shopId', place: q.rank().over({ orderBy: q.sum('amount').desc() }) }))
        .orderBy('place', 'id')
        .limit(8),
  },
  'the sales of the first plants': {
    sql: 'SELECT f.plant_id, COUNT(i.plant_id) FROM plant f LEFT JOIN shipment_line i ON i.plant_id = f.plant_id WHERE f.plant_id <= 15 GROUP BY 1 ORDER BY 1',
    text: 'SELECT plantId, (SELECT COUNT(*) FROM ShipmentLine i WHERE i.plantId = f.plantId) FROM Plant f WHERE plantId IN (SELECT plantId FROM Plant ORDER BY plantId LIMIT 15) ORDER BY 1',
    builder: ({ plants }) =>
      plants
        .query('f')
        .where({ plantId: op.lte(15) })
        .select((q) => ({
          id: 'plantId',
          n: counting(q.from(ShipmentLine).where((inner) => ({ plantId: inner.field('f.plantId') }))),
        }))
        .orderBy('id'),
  },
  'pairs of insects with the same name': {
    sql: 'SELECT a.insect_id AS one, b.insect_id AS other FROM insect a, insect b WHERE a.genus = b.genus AND a.species = b.species AND a.insect_id < b.insect_id',
    text: 'SELECT a.insectId one, b.insectId other FROM Insect a, Insect b WHERE a.genus = b.genus AND a.species = b.species AND a.insectId < b.insectId',
    builder: ({ insects }) =>
      insects
        .query()
        .join(Insect, 'b', (q) => ({
          'b.genus': q.field('genus'),
          'b.species': q.field('species'),
          'b.insectId': op.gt(q.field('insectId')),
        }))
        .select({ one: 'insectId', other: 'b.insectId' }),
  },
  'a grouped value with a parameter, inside other values': {
    sql: 'SELECT LOWER(i), COUNT(*), RANK() OVER (ORDER BY i) FROM (SELECT SUBSTR(name, 1, 1) AS i FROM catalogue) c GROUP BY i ORDER BY i',
    text: `SELECT LOWER(SUBSTRING(name, 1, :n:)), COUNT(*), RANK() OVER (ORDER BY SUBSTRING(name, 1, :n:))
      FROM Catalogue GROUP BY SUBSTRING(name, 1, :n:) ORDER BY SUBSTRING(name, 1, :n:) NULLS LAST`,
    params: { n: 1 },
    builder: ({ catalogues }) => {
      const initial = (q) => q.call('substring', 'name', q.value(1), q.value(1));
      return catalogues
        .query()
        .groupBy(initial)
        .select((q) => ({
          initial: q.call('lower', initial(q)),
          n: q.count(),
          place: q.rank().over({ orderBy: initial(q) }),
        }))
        .orderBy('initial');
    },
  },
  'the initials of the catalogues': {
    sql: 'SELECT DISTINCT SUBSTR(name, 1, 1) FROM catalogue ORDER BY 1 DESC',
    text: 'SELECT DISTINCT SUBSTRING(name, 1, :n:) FROM Catalogue ORDER BY SUBSTRING(name, 1, :n:) DESC NULLS LAST',
    params: { n: 1 },
    builder: ({ catalogues }) =>
      catalogues
        .query()
        .distinct()
        .select((q) => ({ initial: q.call('substring', 'name', q.value(1), q.value(1)) }))
        .orderBy({ initial: 'desc' }),
  },
};

askEveryWay('the language and the builder answer as SQL does', QUESTIONS);
