/** Runs the project's own tests for the rules of `prove`. */
export type TestRuns = object;
