import { seededRandom } from './random';
import { LIGHTS } from './schema';

const { between, oneOf, oneIn } = seededRandom(7);

const DAY = 86_400_000;
const SYLLABLES = ['bru', 'dax', 'fen', 'glo', 'kip', 'mur', 'nol', 'plo', 'quo', 'tiv', 'vex', 'zub'];

const numbered = <Row>(count: number, row: (id: number) => Row): Row[] =>
  Array.from({ length: count }, (_item, index) => row(index + 1));
const word = (): string =>
  numbered(3, () => oneOf(SYLLABLES))
    .join('')
    .replace(/^./, (initial) => initial.toUpperCase());
const money = (cents: number): string => (cents / 100).toFixed(2);
const time = (milliseconds: number): string => new Date(milliseconds).toISOString().slice(0, 19).replace('T', ' ');

const grower = numbered(25, (id) => ({ grower_id: id, grower: `${word()} Farm` }));

// The last five growers have no bed.
const bed = numbered(60, (id) => ({ bed_id: id, grower_id: 1 + (id % 20) }));

const family = ['Bulbs', 'Climbers', 'Ferns', 'Grasses', 'Herbs', 'Mosses', 'Reeds', 'Shrubs'].map((name, index) => ({
  family_id: index + 1,
  name,
}));

const ODD_NAMES: Record<number, string> = { 11: '100% Fen', 12: 'Half \\ half', 13: "Bee's 5%", 14: 'Under_growth' };

/** Every plant of each tenth bed weighs over 6 kg. The first four weigh the same, and more than any other. */
function gramsOf(plantId: number, bedId: number): number {
  if (plantId <= 4) return 20_000;
  // No two of these are equal, so that a page of the heavy plants has one right order.
  if (bedId % 10 === 0) return 7000 + plantId * 7;
  return 100 * between(1, 70);
}

const plant = numbered(600, (id) => {
  const bedId = 1 + (id % bed.length);
  return {
    plant_id: id,
    name: ODD_NAMES[id] ?? word(),
    bed_id: bedId,
    family_id: id <= 4 ? 1 : oneOf(family).family_id,
    light: oneOf(LIGHTS),
    height: oneIn(10) ? null : 5 * between(1, 40),
    grams: gramsOf(id, bedId),
    // Each fits in 32 bits, and their sum does not.
    seeds: between(1, 2_000_000_000),
    price: oneOf(['0.85', '1.10', '2.35', '4.70']),
  };
});

/** Joins the owner to about one plant in `chances`. */
const somePlants = <Owner>(owner: Owner, chances: number): (Owner & { plant_id: number })[] =>
  plant.filter(() => oneIn(chances)).map(({ plant_id }) => ({ ...owner, plant_id }));

const catalogue = ['Spring', 'Summer', 'Autumn', 'Winter', 'Alpine', 'Scented', 'Pond', 'Withdrawn'].map(
  (name, index) => ({ catalogue_id: index + 1, name }),
);

// The last two catalogues are empty.
const catalogue_plant = catalogue.slice(0, -2).flatMap(({ catalogue_id }) => somePlants({ catalogue_id }, 8));

const [GENERA, SPECIES] = [numbered(8, word), numbered(8, word)];

// Insects 1 and 30 have the same name, and no other two do.
const insect = numbered(30, (id) => {
  const place = id === 30 ? 1 : id;
  return { insect_id: id, genus: GENERA[place % 8]!, species: SPECIES[Math.floor(place / 8)]! };
});

const insect_plant = insect.flatMap(({ insect_id }) => somePlants({ insect_id }, 60));

const TOWNS = numbered(14, word);

// A tree under depot 1. Depots share towns, and the first two towns have no shop.
const depot = numbered(8, (id) => ({
  depot_id: id,
  name: word(),
  town: TOWNS[id % 5]!,
  supplied_by: id === 1 ? null : Math.floor(id / 2),
}));

const shop = numbered(30, (id) => ({
  shop_id: id,
  name: `${word()} Gärtnerei`,
  franchise: oneIn(4) ? word() : null,
  town: oneOf(TOWNS.slice(2)),
  region: oneOf(['Coast', 'Fens', 'Hills', 'Isles', 'Moors', 'Vale']),
  nearest_depot_id: between(3, 6),
}));

// Each twentieth shipment is far larger than the rest. Many plants are never shipped.
const shipment_line = numbered(210, (id) => numbered(id % 20 === 0 ? 14 : between(1, 3), () => id))
  .flat()
  .map((shipmentId, index) => {
    const { plant_id, price } = oneOf(plant);
    return { shipment_line_id: index + 1, shipment_id: shipmentId, plant_id, price, quantity: between(1, 3) };
  });

// One leaves at midnight every seventh day, for four years. The shops take turns.
const shipment = numbered(210, (id) => {
  const sentAt = Date.UTC(2021, 0, 4) + (id - 1) * 7 * DAY;
  const lines = shipment_line.filter((line) => line.shipment_id === id);
  return {
    shipment_id: id,
    shop_id: 1 + (id % shop.length),
    sent_at: time(sentAt),
    delivered_at: oneIn(10) ? null : time(sentAt + between(3600, 250_000) * 1000),
    note: oneIn(2) ? null : oneOf(['Keep upright', 'Keep damp']),
    total: money(lines.reduce((sum, line) => sum + Number(line.price) * 100 * line.quantity, 0)),
  };
});

// Shops 1 and 2 tie as those that paid most.
const payment = shop
  .flatMap(({ shop_id }) => numbered(5, () => ({ shop_id, amount: money(shop_id <= 2 ? 1195 : between(5, 1100)) })))
  .map((row, index) => ({ payment_id: index + 1, ...row }));

/**
 * The rows of an invented plant nursery, by table, parents first. They are the same in every run.
 * Decimals and times are text, as they are written in SQL.
 */
export const NURSERY = {
  grower,
  bed,
  family,
  plant,
  catalogue,
  catalogue_plant,
  insect,
  insect_plant,
  depot,
  shop,
  shipment,
  shipment_line,
  payment,
};
