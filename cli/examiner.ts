// Published as `sheepskin/examiner`, for programs in Node that issue PDFs.
import type { Examiner } from '../src/index.ts';
import { ThreadedExaminer } from './threads/examiner.ts';

/** Works on the calling thread, and loads the renderer when it first meets a document. */
export const examiner: Examiner = new ThreadedExaminer(1);
