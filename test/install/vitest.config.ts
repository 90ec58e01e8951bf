// Installing needs the npm registry and takes minutes, so it runs apart: `npm run test:install`.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/install/*.test.ts'], testTimeout: 900_000, hookTimeout: 900_000 },
});
