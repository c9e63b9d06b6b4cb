import type { EngineName } from '../servers';

/** The values of the enum `plant.light`. Their order is not the alphabet's, and one begins with another. */
export const LIGHTS = ['Sun', 'Shade', 'Shade-damp', 'Any', 'Glass'] as const;

const LIGHT_LIST = LIGHTS.map((light) => `'${light}'`).join(', ');

const TYPES: Record<EngineName, { time: string; light: string; declarations: string[] }> = {
  postgres: { time: 'TIMESTAMP', light: 'exposure', declarations: [`CREATE TYPE exposure AS ENUM (${LIGHT_LIST})`] },
  mysql: { time: 'DATETIME', light: `ENUM(${LIGHT_LIST})`, declarations: [] },
  sqlite: { time: 'DATETIME', light: 'TEXT', declarations: [] },
};

const reference = (table: string, column = `${table}_id`): string =>
  `FOREIGN KEY (${column}) REFERENCES ${table} (${table}_id) ON DELETE RESTRICT`;

const joinTable = (owner: string): string => `CREATE TABLE ${owner}_plant (
  ${owner}_id INTEGER NOT NULL, plant_id INTEGER NOT NULL, PRIMARY KEY (${owner}_id, plant_id),
  ${reference(owner)}, ${reference('plant')})`;

/** The statements that create the nursery's tables, with names in snake_case. */
export function nurserySchema(engine: EngineName): string[] {
  const { time, light, declarations } = TYPES[engine];
  return [
    ...declarations,
    'CREATE TABLE grower (grower_id INTEGER PRIMARY KEY, grower VARCHAR(40) NOT NULL)',
    `CREATE TABLE bed (bed_id INTEGER PRIMARY KEY, grower_id INTEGER NOT NULL, ${reference('grower')})`,
    'CREATE TABLE family (family_id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL)',
    `CREATE TABLE plant (
      plant_id INTEGER PRIMARY KEY, name VARCHAR(60) NOT NULL, bed_id INTEGER NOT NULL, family_id INTEGER NOT NULL,
      light ${light} NOT NULL, height SMALLINT, grams INTEGER NOT NULL, seeds INTEGER NOT NULL,
      price DECIMAL(8,2) NOT NULL, ${reference('bed')}, ${reference('family')})`,
    'CREATE TABLE catalogue (catalogue_id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL)',
    joinTable('catalogue'),
    'CREATE TABLE insect (insect_id INTEGER PRIMARY KEY, genus VARCHAR(40) NOT NULL, species VARCHAR(40) NOT NULL)',
    joinTable('insect'),
    `CREATE TABLE depot (
      depot_id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL, town VARCHAR(40) NOT NULL, supplied_by INTEGER,
      ${reference('depot', 'supplied_by')})`,
    `CREATE TABLE shop (
      shop_id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL, franchise VARCHAR(40), town VARCHAR(40) NOT NULL,
      region VARCHAR(20) NOT NULL, nearest_depot_id INTEGER NOT NULL, ${reference('depot', 'nearest_depot_id')})`,
    `CREATE TABLE shipment (
      shipment_id INTEGER PRIMARY KEY, shop_id INTEGER NOT NULL, sent_at ${time} NOT NULL, delivered_at ${time},
      note VARCHAR(40), total DECIMAL(8,2) NOT NULL, ${reference('shop')})`,
    `CREATE TABLE shipment_line (
      shipment_line_id INTEGER PRIMARY KEY, shipment_id INTEGER NOT NULL, plant_id INTEGER NOT NULL,
      price DECIMAL(8,2) NOT NULL, quantity INTEGER NOT NULL, ${reference('shipment')}, ${reference('plant')})`,
    `CREATE TABLE payment (
      payment_id INTEGER PRIMARY KEY, shop_id INTEGER NOT NULL, amount DECIMAL(6,2) NOT NULL, ${reference('shop')})`,
  ];
}
