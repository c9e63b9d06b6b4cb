import { belongsTo, hasMany, manyToMany } from '@tenon/model-mapping';
import { defineModel } from '@tenon/repository';

class Bed {}
class Catalogue {}
export class Depot {}
class Family {}
class Grower {}
export class Insect {}
class Payment {}
class Plant {}
class Shipment {}
export class ShipmentLine {}
class Shop {}

defineModel(Bed, { relations: { grower: belongsTo(() => Grower), plants: hasMany(() => Plant) } });
defineModel(Catalogue, { relations: { plants: manyToMany(() => Plant, { through: 'catalogue_plant' }) } });
defineModel(Depot, { relations: { supplier: belongsTo(() => Depot, 'suppliedBy') } });
defineModel(Grower, { relations: { beds: hasMany(() => Bed) } });
defineModel(Insect, { relations: { plants: manyToMany(() => Plant, { through: 'insect_plant' }) } });
defineModel(Plant, {
  relations: {
    bed: belongsTo(() => Bed),
    catalogues: manyToMany(() => Catalogue, { through: 'catalogue_plant' }),
    family: belongsTo(() => Family),
    insects: manyToMany(() => Insect, { through: 'insect_plant' }),
    sales: hasMany(() => ShipmentLine),
  },
});
defineModel(Shipment, { relations: { shop: belongsTo(() => Shop), lines: hasMany(() => ShipmentLine) } });
defineModel(ShipmentLine, { relations: { plant: belongsTo(() => Plant) } });
defineModel(Shop, {
  relations: {
    nearest: belongsTo(() => Depot, 'nearestDepotId'),
    payments: hasMany(() => Payment, 'shopId'),
    shipments: hasMany(() => Shipment),
  },
});

export const MODELS = {
  beds: Bed,
  catalogues: Catalogue,
  depots: Depot,
  families: Family,
  growers: Grower,
  insects: Insect,
  lines: ShipmentLine,
  payments: Payment,
  plants: Plant,
  shipments: Shipment,
  shops: Shop,
};
