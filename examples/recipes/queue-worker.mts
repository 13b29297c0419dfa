// A queue whose jobs each have a scope, and are finished before the app closes.
import { setImmediate as turn } from 'node:timers/promises';
import fastq, { type queueAsPromised } from 'fastq';
import {
  CONTAINER,
  createContainer,
  defineModule,
  Lifecycle,
  provide,
  scoped,
  singleton,
  token,
} from 'unthread';

const FILE = token<string>('file', { perScope: true });
const QUEUE = token<queueAsPromised<string>>('queue');

@singleton({ onDispose: 'close' })
class Bucket {
  upload = (file: string) => turn().then(() => console.log(`uploaded ${file}`));
  close = () => console.log('bucket closed');
}

@scoped({ deps: [FILE, Bucket], onDispose: 'cleanUp' })
class Thumbnail {
  constructor(
    private readonly file: string,
    private readonly bucket: Bucket,
  ) {}

  make = () => this.bucket.upload(`small-${this.file}`);
  cleanUp = () => console.log(`cleaned up after ${this.file}`);
}

const thumbnails = defineModule({
  name: 'thumbnails',
  providers: [
    Bucket,
    Thumbnail,
    provide(QUEUE, {
      deps: [CONTAINER],
      lifecycle: Lifecycle.Singleton,
      useFactory(container) {
        const work = (file: string) =>
          container.runInScope((scope) => scope.bind(FILE, file).resolve(Thumbnail).make());
        const queue = fastq.promise(work, 1);
        queue.pause();
        return queue;
      },
      onReady: 'resume',
      onStop: 'drained',
    }),
  ],
});

const app = createContainer({ modules: [thumbnails], strict: true });
await app.start();
for (const file of ['a.png', 'b.png']) app.resolve(QUEUE).push(file).catch(console.error);
await app.dispose();
