import type { Engine } from '../cluster/engine';
import type { Fault } from './fault';
import { migrate } from './migrate';
import { cutAfterCommit, cutAfterWrite, cutAll, cutBeforeCommit } from './network';
import { freezeRedis, killRedis, rewindRedis } from './redis';
import { killServer } from './server';
import { addTenant, replaceTenant, suspendTenant } from './tenants';
import { freezeWorker, killOperator, killWorker } from './workers';

export const FAULTS: readonly Fault[] = [
  migrate,
  addTenant,
  suspendTenant,
  replaceTenant,
  cutBeforeCommit,
  cutAfterCommit,
  cutAfterWrite,
  cutAll,
  killServer,
  killRedis,
  rewindRedis,
  freezeRedis,
  killWorker,
  killOperator,
  freezeWorker,
];

export const faultNamed = (name: string): Fault => FAULTS.find((fault) => fault.name === name)!;

export const canBefall = (engine: Engine, { target }: Fault): boolean =>
  engine.network !== undefined || (target !== 'network' && target !== 'server');
