// The worker, which runs the jobs and the cron.
import { defineModule } from 'unthread/core';
import { consumer } from './consumer.js';
import { schedule } from './schedule.js';

export const worker = defineModule({ name: 'worker', imports: [consumer, schedule] });
