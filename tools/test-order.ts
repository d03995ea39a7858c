import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** These mostly wait for music to play. If one of them began last, the machine would stand idle until it had ended. */
const LONG_FILES = ['pages/video-live', 'pages/decks', 'pages/playlist'];

const isLong = ({ moduleId }: TestSpecification): boolean =>
  LONG_FILES.some((name) => moduleId.endsWith(`/test/${name}.test.ts`));

/** Vitest's own order, which goes by size until it has timed a run, with the long files moved to the front. */
export class LongFilesFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    return [...sorted.filter(isLong), ...sorted.filter((file) => !isLong(file))];
  }
}
