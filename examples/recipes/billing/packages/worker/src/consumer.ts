// The BullMQ worker, which takes jobs from the start until the shutdown begins.
import { LOG, queue, QUEUE_NAME, REDIS_URL, type JobData } from '@billing/shared';
import { Worker } from 'bullmq';
import { CONTAINER, defineModule, Lifecycle, provide, token } from 'unthread/core';
import { setting } from 'unthread/settings';
import { jobs, runJob } from './jobs.js';

const CONCURRENCY = setting.number('concurrency', { description: 'Jobs at a time', default: 5 });

const worker = provide(token<Worker<JobData>>('consumer'), {
  deps: { container: CONTAINER, url: REDIS_URL, concurrency: CONCURRENCY, log: LOG },
  lifecycle: Lifecycle.Singleton,
  useFactory: ({ container, url, concurrency, log }) =>
    new Worker<JobData>(QUEUE_NAME, (job) => runJob(container, job.data), {
      connection: { url }, // It blocks on connections of its own, and closes them itself.
      concurrency,
      autorun: false,
    })
      .on('completed', (job) => log.info({ job: job.id, ...job.data }, 'job done'))
      .on('failed', (job, err) => log.error({ job: job?.id, err }, 'job failed'))
      .on('error', (error) => log.warn(error, 'the consumer has a problem')),
  onRun: (worker) => worker.run(),
  onStop: (worker) => worker.close(), // It finishes the jobs that it has taken.
  onDispose: false,
});

export const consumer = defineModule({
  name: 'consumer',
  inputs: { concurrency: CONCURRENCY },
  imports: [jobs, queue],
  providers: [worker],
});
