export {
  BelongsTo,
  Column,
  HasMany,
  HasOne,
  HasOneThrough,
  Identity,
  ManyToMany,
  Primary,
  type Related,
  Table,
} from './declaring/decorators';
export { defineModel } from './declaring/define-model';
export { Model } from './model';
export { Models } from './models';
export { type DeleteOptions, type RelatedOptions, Repository } from './repository';
