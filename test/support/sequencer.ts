import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** With no earlier run to go by, Vitest starts small files last, and these would then run alone. */
const SMALL_AND_SLOW = [
  'move/package',
  'standing/search',
  'standing/room',
  'examples/examples',
  'cli/sandbox',
  'cli/deployment/storage-nodes',
  'sandbox/differential/vault',
  'src/agent/faults',
  'src/agent/news',
  'src/seal/budget',
  'web/team',
];

export class SlowFirst extends BaseSequencer {
  async sort(files: TestSpecification[]) {
    const isSlow = ({ moduleId }: TestSpecification) =>
      Number(SMALL_AND_SLOW.some((it) => moduleId.endsWith(`/test/${it}.test.ts`)));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}
