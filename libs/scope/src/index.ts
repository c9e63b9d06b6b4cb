export { currentContext, detached, Slot } from './slot';
