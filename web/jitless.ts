// Imported first: Zod would otherwise try `eval`, which the pages' policy forbids.
import { config } from 'zod';

config({ jitless: true });
