import { createContainer, injectable, provide, token, use } from 'unthread';

const DIR = token<string>('dir');
export const DRY_RUN = token<boolean>('dry run');
export const NODES = token<string[]>('nodes');

const pick = (path: string, nodes = use(NODES)) => nodes[path.length % nodes.length];
const place = (path: string) => `${path} to ${pick(path)}`;

@injectable({ deps: [DIR, DRY_RUN] })
export class Planner {
  constructor(
    private dir: string,
    private dryRun: boolean,
  ) {}
  plan(file: string) {
    return `${this.dryRun ? 'would copy' : 'copy'} ${place(`${this.dir}/${file}`)}`;
  }
}

const providers = [
  Planner,
  provide(DIR, { useValue: '/srv' }),
  provide(DRY_RUN, { useValue: false }),
  provide(NODES, { useValue: ['a', 'b'] }),
];
export const app = createContainer({ providers, strict: true });
