import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { apiReport } from '../../tools/api-report.js';

test('the public API is as recorded; after a change that breaks nothing, record it with `npm run test:package -- -u`', async () => {
  const report = apiReport(join(inject('installs').projects.tarball, 'node_modules/beatlock'));
  expect(report.match(/.*[:<|,] ?any\b.*/g)).toBeNull();
  await expect(report).toMatchFileSnapshot('api-report.txt');
});
