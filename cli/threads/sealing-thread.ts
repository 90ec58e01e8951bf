// One thread of the pool. It seals, computes blob IDs and opens answers; it never sees an account's key.
import { workerData } from 'node:worker_threads';
import type { NetworkConfig } from '../../src/base/network.ts';
import { createContext } from '../../src/context.ts';
import { localPool, type SealingJob } from '../../src/office/pipeline/pool.ts';
import { connect } from '../connect.ts';
import { serve } from './channel.ts';
import type { OpeningJob } from '../../src/index.ts';
import { openOriginal } from '../../src/server.ts';

export type Task =
  { seal: SealingJob } | { identify: Uint8Array; shards: number } | { open: OpeningJob };

const context = createContext(...connect(workerData as NetworkConfig));
const pool = localPool(context);

serve<Task>(
  (task) => {
    if ('open' in task) return openOriginal(context, task.open);
    return 'seal' in task ? pool.seal(task.seal) : pool.identify(task.identify, task.shards);
  },
  (task) => 'open' in task,
);
