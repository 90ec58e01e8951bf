// What an agent has to say to the office, for the command line and the pages.

/** Why an order is left for a person. */
export const LEFT_REASONS = {
  account_unconfirmed: 'The office has not confirmed the account that ordered.',
  several_students:
    'The account is that of several students, and the reference names none of them.',
  quotes_another: "The reference is another student's number.",
  hold: "The student's record has a hold.",
  sanction: 'The student has a credential that is suspended, revoked or in doubt.',
  fee_due: 'The fee is still due.',
  no_source: 'The agent was given no folder or command of transcripts.',
  no_file: 'The student system has no transcript for this student.',
  several_files: 'The folder has several files for this student.',
  system_hold: 'The student system says that this student has a hold.',
  source_failed: 'The student system did not answer, or its file could not be read.',
  stale: 'The file is too old.',
  incomplete: 'The file is empty, cut short, damaged, locked or too large.',
  wrong_document: 'The file names another student.',
  student_not_named: 'The file does not name this student, or has no text to tell by.',
  daily_limit: "The agent has reached today's spending limit.",
  no_funds: "The agent's account cannot pay for it.",
  doubt: 'Something else about it needs a look. Fulfil it yourself to see what.',
};

export const ALERTS = {
  no_mail: 'Messages are waiting, and the agent was given no mail server.',
  mail_down: 'The mail server is not taking messages.',
  orders_failing: 'Orders could not be fulfilled in its last round. Its log says why.',
  low_funds: "The agent's account is running low on SUI or WAL.",
  storage_ending: "Some of the office's documents have less than 30 days of storage left, or none.",
};
