import { op } from '@tenon/model-core';
import { belongsTo, hasMany, manyToMany } from '@tenon/model-mapping';
import { defineModel } from '@tenon/repository';
import { askEveryWay, counting, found, type Question } from './test-support/questions';

class Actor {}
class Address {}
class Category {}
class City {}
class Country {}
class Customer {}
class Film {}
class Inventory {}
class Payment {}
class Rental {}

defineModel(Actor, { relations: { films: manyToMany(() => Film, { through: 'film_actor' }) } });
defineModel(Address, { relations: { city: belongsTo(() => City) } });
defineModel(City, { relations: { country: belongsTo(() => Country) } });
defineModel(Customer, {
  relations: {
    address: belongsTo(() => Address),
    payments: hasMany(() => Payment, 'customerId'),
    rentals: hasMany(() => Rental),
  },
});
defineModel(Film, {
  relations: {
    actors: manyToMany(() => Actor, { through: 'film_actor' }),
    categories: manyToMany(() => Category, { through: 'film_category' }),
    copies: hasMany(() => Inventory),
  },
});

const MODELS = {
  actors: Actor,
  addresses: Address,
  categories: Category,
  cities: City,
  countries: Country,
  customers: Customer,
  films: Film,
  copies: Inventory,
  payments: Payment,
  rentals: Rental,
};

const QUESTIONS: Record<string, Question> = {
  'rentals that are not back': {
    sql: 'SELECT COUNT(*) FROM rental WHERE return_date IS NULL',
    text: 'SELECT COUNT(*) - COUNT(returnDate) FROM Rental',
    builder: ({ rentals }) => counting(rentals.query().where({ returnDate: null })),
    filter: ({ rentals }) => rentals.count({ where: { returnDate: null } }),
  },
  'all payments': {
    sql: 'SELECT SUM(amount) FROM payment',
    text: 'SELECT SUM(Payment.amount) FROM Payment;',
    builder: ({ payments }) => payments.query().select((q) => ({ sum: q.sum('amount') })),
    filter: ({ payments }) => payments.sum('amount'),
  },
  'long films of two ratings, and of one that does not exist': {
    sql: "SELECT film_id, rating FROM film WHERE rating IN ('G', 'PG-13') AND length >= 184 ORDER BY 1",
    text: "SELECT filmId, rating FROM Film WHERE rating IN ('G', 'PG-13', 'X') AND length >= 184 ORDER BY 1",
    builder: ({ films }) =>
      films
        .query()
        .where((q) => q.field('rating').in(['G', 'PG-13', 'X']))
        .where({ length: op.gte(184) })
        .select('filmId', 'rating')
        .orderBy('filmId'),
    filter: ({ films }) =>
      found(films, ['filmId', 'rating'], { where: { rating: op.in(['G', 'PG-13', 'X']), length: op.gte(184) } }),
  },
  'films whose rating begins with PG': {
    sql: "SELECT COUNT(*) FROM film WHERE rating IN ('PG', 'PG-13')",
    text: "SELECT COUNT(*) FROM Film WHERE rating ILIKE 'pg%'",
    builder: ({ films }) => counting(films.query().where((q) => q.field('rating').like('PG%'))),
    filter: ({ films }) => films.count({ where: { rating: op.startsWith('PG') } }),
  },
  'films with no copy': {
    sql: 'SELECT film_id FROM film WHERE film_id NOT IN (SELECT film_id FROM inventory) ORDER BY 1',
    text: 'SELECT filmId FROM Film WHERE filmId NOT IN (SELECT filmId FROM Inventory) ORDER BY 1',
    builder: ({ films, copies }) =>
      films
        .query()
        .where((q) => q.field('filmId').notIn(copies.query().select('filmId')))
        .select('filmId')
        .orderBy('filmId'),
    filter: ({ films }) => found(films, ['filmId'], { where: { copies: op.none() } }),
  },
  'customers in Canada, three relations away': {
    sql: "SELECT customer_id FROM customer JOIN address USING (address_id) JOIN city USING (city_id) JOIN country USING (country_id) WHERE country = 'Canada' ORDER BY 1",
    text: "SELECT customerId FROM Customer JOIN Address JOIN City JOIN Country WHERE country = 'Canada' ORDER BY 1",
    builder: ({ customers }) =>
      customers
        .query()
        .join('address', 'a')
        .join('a.city', 'c')
        .join('c.country', 'n')
        .where({ 'n.country': 'Canada' })
        .select('customerId')
        .orderBy('customerId'),
    filter: ({ customers }) =>
      found(customers, ['customerId'], {
        where: { address: op.has({ city: op.has({ country: op.has({ country: 'Canada' }) }) }) },
      }),
  },
  'actors in horror films': {
    sql: "SELECT COUNT(DISTINCT actor_id) FROM film_actor JOIN film_category USING (film_id) JOIN category USING (category_id) WHERE name = 'Horror'",
    text: "SELECT COUNT(DISTINCT a.actorId) FROM Actor a JOIN a.films f JOIN f.categories c ON c.name = 'Horror'",
    builder: ({ actors }) =>
      actors
        .query()
        .join('films', 'f')
        .join('f.categories', 'c', { 'c.name': 'Horror' })
        .select((q) => ({ n: q.countDistinct('actorId') })),
    filter: ({ actors }) => actors.count({ where: { films: op.some({ categories: op.some({ name: 'Horror' }) }) } }),
  },
  'customers who have a film out and once paid over ten': {
    sql: 'SELECT DISTINCT r.customer_id FROM rental r JOIN payment p ON p.customer_id = r.customer_id WHERE return_date IS NULL AND amount > 10 ORDER BY 1',
    text: 'SELECT customerId FROM Rental WHERE returnDate IS NULL INTERSECT SELECT customerId FROM Payment WHERE amount > 10 ORDER BY 1',
    builder: ({ rentals, payments }) =>
      rentals
        .query()
        .where({ returnDate: null })
        .select('customerId')
        .intersect(
          payments
            .query()
            .where({ amount: op.gt(10) })
            .select('customerId'),
        )
        .orderBy('customerId'),
    filter: ({ customers }) =>
      found(customers, ['customerId'], {
        where: { rentals: op.some({ returnDate: null }), payments: op.some({ amount: op.gt(10) }) },
      }),
  },
  'the last return': {
    sql: (engine) =>
      engine === 'postgres' ? 'SELECT MAX(return_date)::text FROM rental' : 'SELECT MAX(return_date) FROM rental',
    text: 'SELECT MAX(returnDate) FROM Rental',
    builder: ({ rentals }) => rentals.query().select((q) => ({ last: q.max('returnDate') })),
    filter: ({ rentals }) => rentals.max('returnDate'),
  },
  'the busiest actors': {
    sql: 'SELECT actor_id, COUNT(*) FROM film_actor GROUP BY actor_id ORDER BY 2 DESC, 1 LIMIT 5',
    text: 'SELECT a.actorId, COUNT(*) FROM Actor a JOIN a.films GROUP BY a.actorId ORDER BY COUNT(*) DESC, a.actorId LIMIT 5',
    builder: ({ actors }) =>
      actors
        .query()
        .join('films', 'f')
        .groupBy('actorId')
        .select((q) => ({ id: 'actorId', n: q.count() }))
        .orderBy((q) => q.count().desc(), 'id')
        .limit(5),
  },
  'the average rate of each rating': {
    sql: 'SELECT rating, ROUND(AVG(rental_rate), 2) FROM film GROUP BY rating ORDER BY rating',
    text: 'SELECT rating, ROUND(AVG(rentalRate), 2) FROM Film GROUP BY rating ORDER BY rating',
    builder: ({ films }) =>
      films
        .query()
        .groupBy('rating')
        .select((q) => ({ rating: 'rating', rate: q.round(q.avg('rentalRate'), 2) }))
        .orderBy('rating'),
  },
  'rentals of each month': {
    sql: 'SELECT EXTRACT(YEAR FROM rental_date) AS y, EXTRACT(MONTH FROM rental_date) AS m, COUNT(*) FROM rental GROUP BY 1, 2 ORDER BY 1, 2',
    text: 'SELECT YEAR(rentalDate) y, MONTH(rentalDate) m, COUNT(*) FROM Rental GROUP BY y, m ORDER BY y, m',
    builder: ({ rentals }) =>
      rentals
        .query()
        .select((q) => ({ y: q.year('rentalDate'), m: q.month('rentalDate'), n: q.count() }))
        .groupBy('y', 'm')
        .orderBy('y', 'm'),
  },
  'the ranks of the biggest spenders': {
    sql: 'SELECT customer_id, RANK() OVER (ORDER BY SUM(amount) DESC) AS place FROM payment GROUP BY customer_id ORDER BY 2, 1 LIMIT 8',
    text: 'WITH spent AS (SELECT customerId, SUM(amount) AS amount FROM Payment GROUP BY customerId) SELECT customerId, RANK() OVER (ORDER BY amount DESC) AS place FROM spent ORDER BY place, 1 LIMIT 8',
    builder: ({ payments }) =>
      payments
        .query()
        .groupBy('customerId')
        .select((q) => ({ id: 'customerId', place: q.rank().over({ orderBy: q.sum('amount').desc() }) }))
        .orderBy('place', 'id')
        .limit(8),
  },
  'the copies of the first films': {
    sql: 'SELECT f.film_id, COUNT(i.film_id) FROM film f LEFT JOIN inventory i ON i.film_id = f.film_id WHERE f.film_id <= 15 GROUP BY 1 ORDER BY 1',
    text: 'SELECT filmId, (SELECT COUNT(*) FROM Inventory i WHERE i.filmId = f.filmId) FROM Film f WHERE filmId IN (SELECT filmId FROM Film ORDER BY filmId LIMIT 15) ORDER BY 1',
    builder: ({ films }) =>
      films
        .query('f')
        .where({ filmId: op.lte(15) })
        .select((q) => ({
          id: 'filmId',
          n: counting(q.from(Inventory).where((inner) => ({ filmId: inner.field('f.filmId') }))),
        }))
        .orderBy('id'),
  },
  'pairs of actors with the same name': {
    sql: 'SELECT a.actor_id AS one, b.actor_id AS other FROM actor a, actor b WHERE a.first_name = b.first_name AND a.last_name = b.last_name AND a.actor_id < b.actor_id',
    text: 'SELECT a.actorId one, b.actorId other FROM Actor a, Actor b WHERE a.firstName = b.firstName AND a.lastName = b.lastName AND a.actorId < b.actorId',
    builder: ({ actors }) =>
      actors
        .query()
        .join(Actor, 'b', (q) => ({
          'b.firstName': q.field('firstName'),
          'b.lastName': q.field('lastName'),
          'b.actorId': op.gt(q.field('actorId')),
        }))
        .select({ one: 'actorId', other: 'b.actorId' }),
  },
  'a grouped value with a parameter, inside other values': {
    sql: 'SELECT LOWER(i), COUNT(*), RANK() OVER (ORDER BY i) FROM (SELECT LEFT(name, 1) AS i FROM category) c GROUP BY i ORDER BY i',
    text: `SELECT LOWER(SUBSTRING(name, 1, :n:)), COUNT(*), RANK() OVER (ORDER BY SUBSTRING(name, 1, :n:))
      FROM Category GROUP BY SUBSTRING(name, 1, :n:) ORDER BY SUBSTRING(name, 1, :n:) NULLS LAST`,
    params: { n: 1 },
    builder: ({ categories }) => {
      const initial = (q) => q.call('substring', 'name', q.value(1), q.value(1));
      return categories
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
  'the initials of the categories': {
    sql: 'SELECT DISTINCT LEFT(name, 1) FROM category ORDER BY 1 DESC',
    text: 'SELECT DISTINCT SUBSTRING(name, 1, :n:) FROM Category ORDER BY SUBSTRING(name, 1, :n:) DESC NULLS LAST',
    params: { n: 1 },
    builder: ({ categories }) =>
      categories
        .query()
        .distinct()
        .select((q) => ({ initial: q.call('substring', 'name', q.value(1), q.value(1)) }))
        .orderBy({ initial: 'desc' }),
  },
};

// The sample for SQLite has no rows.
askEveryWay('sakila', ['postgres', 'mysql'], MODELS, QUESTIONS);
