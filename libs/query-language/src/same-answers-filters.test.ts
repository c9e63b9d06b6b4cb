import { op } from '@tenon/model-core';
import { NURSERY } from '@tenon/testing';
import { ShipmentLine } from './test-support/nursery-models';
import { askEveryWay, counting, found, type Question } from './test-support/questions';

const GROWER = NURSERY.grower[2].grower;

/** A plant that is in more than one catalogue. */
const LISTED = NURSERY.catalogue_plant.map((row) => row.plant_id).find((id, at, ids) => ids.indexOf(id) < at);

/** The total of a shipment with no note, so that `>` and `>=` give different answers. */
const LARGE = NURSERY.shipment.find(({ note, total }) => note === null && Number(total) > 15).total;

const QUESTIONS: Record<string, Question> = {
  'shops of two regions': {
    sql: "SELECT shop_id, name FROM shop WHERE region IN ('Coast', 'Isles') ORDER BY 1",
    text: 'SELECT shopId, name FROM Shop WHERE region IN (:regions) ORDER BY 1',
    params: { regions: ['Coast', 'Isles'] },
    builder: ({ shops }) =>
      shops
        .query()
        .where({ region: op.in(['Coast', 'Isles']) })
        .select('shopId', 'name')
        .orderBy('shopId'),
    filter: ({ shops }) => found(shops, ['shopId', 'name'], { where: { region: op.in(['Coast', 'Isles']) } }),
  },
  'large shipments with no note': {
    sql: `SELECT shipment_id, total FROM shipment WHERE total > ${LARGE} AND note IS NULL ORDER BY 1`,
    text: 'SELECT shipmentId, total FROM Shipment WHERE total > ? AND note IS NULL ORDER BY shipmentId',
    params: [LARGE],
    builder: ({ shipments }) =>
      shipments
        .query()
        .where((q) => q.field('total').gt(Number(LARGE)))
        .where({ note: null })
        .select('shipmentId', 'total')
        .orderBy('shipmentId'),
    filter: ({ shipments }) =>
      found(shipments, ['shipmentId', 'total'], { where: { total: op.gt(Number(LARGE)), note: null } }),
  },
  'shipments of one month, both ends included': {
    sql: "SELECT shipment_id FROM shipment WHERE sent_at BETWEEN '2021-02-01 00:00:00' AND '2021-03-01 00:00:00' ORDER BY 1",
    text: "SELECT shipmentId FROM Shipment WHERE sentAt BETWEEN '2021-02-01' AND :end ORDER BY 1",
    params: { end: new Date('2021-03-01') },
    builder: ({ shipments }) =>
      shipments
        .query()
        .where((q) => q.field('sentAt').between('2021-02-01', new Date('2021-03-01')))
        .select('shipmentId')
        .orderBy('shipmentId'),
    filter: ({ shipments }) =>
      found(shipments, ['shipmentId'], {
        where: { sentAt: op.between(new Date('2021-02-01'), new Date('2021-03-01')) },
      }),
  },
  'plants with a per cent sign in their name': {
    sql: "SELECT plant_id FROM plant WHERE name LIKE '%!%%' ESCAPE '!' ORDER BY 1",
    text: String.raw`SELECT plantId FROM Plant WHERE name LIKE '%\%%' ORDER BY 1`,
    builder: ({ plants }) =>
      plants
        .query()
        .where({ name: op.contains('%') })
        .select('plantId')
        .orderBy('plantId'),
    filter: ({ plants }) => found(plants, ['plantId'], { where: { name: op.contains('%') } }),
  },
  'the third page of the heaviest plants': {
    sql: 'SELECT plant_id, grams FROM plant ORDER BY grams DESC LIMIT 5 OFFSET 10',
    text: 'SELECT plantId, grams FROM Plant ORDER BY grams DESC LIMIT {size:int} OFFSET 10',
    params: { size: '5' },
    builder: ({ plants }) => plants.query().select('plantId', 'grams').orderBy({ grams: 'desc' }).limit(5).offset(10),
    filter: ({ plants }) => found(plants, ['plantId', 'grams'], { orderBy: { grams: 'desc' }, limit: 5, offset: 10 }),
  },
  'all revenue': {
    sql: 'SELECT SUM(total) FROM shipment',
    text: 'select sum(total) from Shipment',
    builder: ({ shipments }) => shipments.query().select((q) => ({ sum: q.sum('total') })),
    filter: ({ shipments }) => shipments.sum('total'),
  },
  'all seeds, which is past 32 bits': {
    sql: 'SELECT SUM(seeds) FROM plant',
    text: 'SELECT SUM(seeds) FROM Plant',
    builder: ({ plants }) => plants.query().select((q) => ({ sum: q.sum('seeds') })),
    filter: ({ plants }) => plants.sum('seeds'),
  },
  'the average weight of ferns': {
    sql: "SELECT AVG(grams) FROM plant t JOIN family g ON g.family_id = t.family_id WHERE g.name = 'Ferns'",
    text: "SELECT AVG(grams) FROM Plant JOIN Family WHERE Family.name = 'Ferns'",
    builder: ({ plants }) =>
      plants
        .query()
        .join('family', 'g', { 'g.name': 'Ferns' })
        .select((q) => ({ mean: q.avg('grams') })),
    filter: ({ plants }) => plants.average('grams', { where: { family: op.has({ name: 'Ferns' }) } }),
  },
  'growers with no bed': {
    sql: 'SELECT COUNT(*) FROM grower WHERE grower_id NOT IN (SELECT grower_id FROM bed)',
    text: 'SELECT COUNT(*) FROM Grower a LEFT JOIN a.beds b WHERE b.bedId IS NULL',
    builder: ({ growers }) => counting(growers.query().leftJoin('beds', 'b').where({ 'b.bedId': null })),
    filter: ({ growers }) => growers.count({ where: { beds: op.none() } }),
  },
  'plants that never sold': {
    sql: 'SELECT COUNT(*) FROM plant t WHERE NOT EXISTS (SELECT 1 FROM shipment_line l WHERE l.plant_id = t.plant_id)',
    text: 'SELECT COUNT(*) FROM Plant t WHERE NOT EXISTS (SELECT 1 FROM ShipmentLine l WHERE l.plantId = t.plantId)',
    builder: ({ plants }) =>
      counting(
        plants.query().where((q) => q.exists(q.from(ShipmentLine).where({ plantId: q.field('plantId') })).not()),
      ),
    filter: ({ plants }) => plants.count({ where: { sales: op.none() } }),
  },
  'plants of a grower, two relations away': {
    sql: `SELECT plant_id FROM plant t JOIN bed b ON b.bed_id = t.bed_id JOIN grower a ON a.grower_id = b.grower_id WHERE a.grower = '${GROWER}' ORDER BY 1`,
    text: `SELECT t.plantId FROM Plant t JOIN t.bed b JOIN b.grower a WHERE a.grower = '${GROWER}' ORDER BY t.plantId`,
    builder: ({ plants }) =>
      plants
        .query()
        .join('bed', 'b')
        .join('b.grower', 'a')
        .where({ 'a.grower': GROWER })
        .select('plantId')
        .orderBy('plantId'),
    filter: ({ plants }) =>
      found(plants, ['plantId'], { where: { bed: op.has({ grower: op.has({ grower: GROWER }) }) } }),
  },
  'catalogues that hold a plant': {
    sql: `SELECT catalogue_id FROM catalogue_plant WHERE plant_id = ${LISTED} ORDER BY 1`,
    text: 'SELECT p.catalogueId FROM Catalogue p JOIN p.plants t WHERE t.plantId = $1 ORDER BY 1',
    params: [LISTED],
    builder: ({ catalogues }) =>
      catalogues
        .query()
        .join('plants', 't')
        .where({ 't.plantId': LISTED })
        .select('catalogueId')
        .orderBy('catalogueId'),
    filter: ({ catalogues }) => found(catalogues, ['catalogueId'], { where: { plants: op.some({ plantId: LISTED }) } }),
  },
  'shops outside two regions, or in a franchise': {
    sql: "SELECT shop_id FROM shop WHERE NOT (region = 'Hills' OR region = 'Vale') OR franchise IS NOT NULL ORDER BY 1",
    text: "SELECT shopId FROM Shop WHERE region NOT IN ('Hills', 'Vale') OR franchise IS NOT NULL ORDER BY 1",
    builder: ({ shops }) =>
      shops
        .query()
        .where((q) => q.field('region').notIn(['Hills', 'Vale']).or(q.field('franchise').ne(null)))
        .select('shopId')
        .orderBy('shopId'),
    filter: ({ shops }) =>
      found(shops, ['shopId'], {
        where: op.or({ region: op.notIn(['Hills', 'Vale']) }, { franchise: op.ne(null) }),
      }),
  },
  'beds whose every plant is over six kilos': {
    sql: 'SELECT bed_id FROM plant GROUP BY bed_id HAVING MIN(grams) > 6000 ORDER BY 1',
    text: 'SELECT b.bedId FROM Bed b WHERE NOT EXISTS (SELECT * FROM Plant t WHERE t.bedId = b.bedId AND grams <= 6000) ORDER BY 1',
    builder: ({ plants }) =>
      plants
        .query()
        .groupBy('bedId')
        .having((q) => q.min('grams').gt(6000))
        .select('bedId')
        .orderBy('bedId'),
    filter: ({ beds }) => found(beds, ['bedId'], { where: { plants: op.every({ grams: op.gt(6000) }) } }),
  },
  'shops in the order of their depot': {
    sql: 'SELECT c.shop_id FROM shop c JOIN depot e ON e.depot_id = c.nearest_depot_id ORDER BY e.name DESC, 1',
    text: 'SELECT shopId FROM Shop c JOIN c.nearest ORDER BY nearest.name DESC, shopId',
    builder: ({ shops }) => shops.query().join('nearest', 'e').select('shopId').orderBy({ 'e.name': 'desc' }, 'shopId'),
    filter: ({ shops }) => found(shops, ['shopId'], { orderBy: [{ nearest: { name: 'desc' } }, 'shopId'] }),
  },
  'depots by supplier, the head last': {
    sql: 'SELECT depot_id FROM depot ORDER BY COALESCE(supplied_by, 99), 1',
    text: 'SELECT depotId FROM Depot ORDER BY suppliedBy NULLS LAST, depotId',
    builder: ({ depots }) =>
      depots
        .query()
        .select('depotId')
        .orderBy((q) => q.field('suppliedBy').asc('nulls last'), 'depotId'),
    filter: ({ depots }) => found(depots, ['depotId'], { orderBy: [{ suppliedBy: 'asc nulls last' }, 'depotId'] }),
  },
  'shipments that have not arrived': {
    sql: 'SELECT COUNT(*) FROM shipment WHERE delivered_at IS NULL',
    text: 'SELECT COUNT(*) - COUNT(deliveredAt) FROM Shipment',
    builder: ({ shipments }) => counting(shipments.query().where({ deliveredAt: null })),
    filter: ({ shipments }) => shipments.count({ where: { deliveredAt: null } }),
  },
  'all payments': {
    sql: 'SELECT SUM(amount) FROM payment',
    text: 'SELECT SUM(Payment.amount) FROM Payment;',
    builder: ({ payments }) => payments.query().select((q) => ({ sum: q.sum('amount') })),
    filter: ({ payments }) => payments.sum('amount'),
  },
  'tall plants for two kinds of light, and for one that does not exist': {
    sql: "SELECT plant_id, light FROM plant WHERE light IN ('Sun', 'Shade-damp') AND height >= 185 ORDER BY 1",
    text: "SELECT plantId, light FROM Plant WHERE light IN ('Sun', 'Shade-damp', 'Cave') AND height >= 185 ORDER BY 1",
    builder: ({ plants }) =>
      plants
        .query()
        .where((q) => q.field('light').in(['Sun', 'Shade-damp', 'Cave']))
        .where({ height: op.gte(185) })
        .select('plantId', 'light')
        .orderBy('plantId'),
    filter: ({ plants }) =>
      found(plants, ['plantId', 'light'], {
        where: { light: op.in(['Sun', 'Shade-damp', 'Cave']), height: op.gte(185) },
      }),
  },
  'plants whose light begins with Shade': {
    sql: "SELECT COUNT(*) FROM plant WHERE light IN ('Shade', 'Shade-damp')",
    text: "SELECT COUNT(*) FROM Plant WHERE light ILIKE 'shade%'",
    builder: ({ plants }) => counting(plants.query().where((q) => q.field('light').like('Shade%'))),
    filter: ({ plants }) => plants.count({ where: { light: op.startsWith('Shade') } }),
  },
  'plants that are on no line': {
    sql: 'SELECT plant_id FROM plant WHERE plant_id NOT IN (SELECT plant_id FROM shipment_line) ORDER BY 1',
    text: 'SELECT plantId FROM Plant WHERE plantId NOT IN (SELECT plantId FROM ShipmentLine) ORDER BY 1',
    builder: ({ plants, lines }) =>
      plants
        .query()
        .where((q) => q.field('plantId').notIn(lines.query().select('plantId')))
        .select('plantId')
        .orderBy('plantId'),
    filter: ({ plants }) => found(plants, ['plantId'], { where: { sales: op.none() } }),
  },
  'lines from one grower, three relations away': {
    sql: `SELECT shipment_line_id FROM shipment_line JOIN plant USING (plant_id) JOIN bed USING (bed_id) JOIN grower USING (grower_id) WHERE grower = '${GROWER}' ORDER BY 1`,
    text: `SELECT shipmentLineId FROM ShipmentLine JOIN Plant JOIN Bed JOIN Grower WHERE grower = '${GROWER}' ORDER BY 1`,
    builder: ({ lines }) =>
      lines
        .query()
        .join('plant', 'a')
        .join('a.bed', 'c')
        .join('c.grower', 'n')
        .where({ 'n.grower': GROWER })
        .select('shipmentLineId')
        .orderBy('shipmentLineId'),
    filter: ({ lines }) =>
      found(lines, ['shipmentLineId'], {
        where: { plant: op.has({ bed: op.has({ grower: op.has({ grower: GROWER }) }) }) },
      }),
  },
  'insects on the plants of one catalogue': {
    sql: "SELECT COUNT(DISTINCT insect_id) FROM insect_plant JOIN catalogue_plant USING (plant_id) JOIN catalogue USING (catalogue_id) WHERE name = 'Alpine'",
    text: "SELECT COUNT(DISTINCT a.insectId) FROM Insect a JOIN a.plants f JOIN f.catalogues c ON c.name = 'Alpine'",
    builder: ({ insects }) =>
      insects
        .query()
        .join('plants', 'f')
        .join('f.catalogues', 'c', { 'c.name': 'Alpine' })
        .select((q) => ({ n: q.countDistinct('insectId') })),
    filter: ({ insects }) => insects.count({ where: { plants: op.some({ catalogues: op.some({ name: 'Alpine' }) }) } }),
  },
  'shops that await a shipment and once paid over ten': {
    sql: 'SELECT DISTINCT r.shop_id FROM shipment r JOIN payment p ON p.shop_id = r.shop_id WHERE delivered_at IS NULL AND amount > 10 ORDER BY 1',
    text: 'SELECT shopId FROM Shipment WHERE deliveredAt IS NULL INTERSECT SELECT shopId FROM Payment WHERE amount > 10 ORDER BY 1',
    builder: ({ shipments, payments }) =>
      shipments
        .query()
        .where({ deliveredAt: null })
        .select('shopId')
        .intersect(
          payments
            .query()
            .where({ amount: op.gt(10) })
            .select('shopId'),
        )
        .orderBy('shopId'),
    filter: ({ shops }) =>
      found(shops, ['shopId'], {
        where: { shipments: op.some({ deliveredAt: null }), payments: op.some({ amount: op.gt(10) }) },
      }),
  },
  'the last delivery': {
    sql: (engine) =>
      engine === 'postgres' ? 'SELECT MAX(delivered_at)::text FROM shipment' : 'SELECT MAX(delivered_at) FROM shipment',
    text: 'SELECT MAX(deliveredAt) FROM Shipment',
    builder: ({ shipments }) => shipments.query().select((q) => ({ last: q.max('deliveredAt') })),
    filter: ({ shipments }) => shipments.max('deliveredAt'),
  },
};

askEveryWay('the language, the builder and a filter answer as SQL does', QUESTIONS);
