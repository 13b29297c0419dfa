// The BullMQ queue that jobs are added to, and its connection to Redis.
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { defineModule, Lifecycle, provide, token } from 'unthread/core';
import { setting } from 'unthread/settings';
import { LOG, logging } from './logging.js';

export type JobData =
  | { tenant: string; kind: 'issue'; id: string; cents: number }
  | { tenant: string; kind: 'markOverdue' };

export const QUEUE_NAME = 'billing';
export const QUEUE = token<Queue<JobData>>('queue');
export const REDIS_URL = setting.string('Redis URL', { secret: true });
const REDIS = token<Redis>('redis');

export const queue = defineModule({
  name: 'queue',
  inputs: { 'redis.url': REDIS_URL },
  imports: [logging],
  providers: [
    provide(REDIS, {
      deps: [REDIS_URL],
      lifecycle: Lifecycle.Singleton,
      // While Redis is away, a request fails at once and does not wait for it.
      useFactory: (url) => new Redis(url, { enableOfflineQueue: false }),
      // No work is left by then. Unlike `quit`, this also works while Redis is away.
      onDispose: (redis) => redis.disconnect(),
    }),
    provide(QUEUE, {
      deps: { connection: REDIS, log: LOG },
      lifecycle: Lifecycle.Singleton,
      useFactory: ({ connection, log }) =>
        new Queue<JobData>(QUEUE_NAME, {
          connection,
          defaultJobOptions: {
            attempts: 3,
            backoff: { type: 'exponential', delay: 1000 },
            removeOnComplete: { age: 3600 },
          },
        }).on('error', (error) => log.warn(error, 'the queue cannot reach Redis')),
      onStart: 'waitUntilReady',
      onDispose: 'close', // It leaves a connection that it was given open.
    }),
  ],
});
