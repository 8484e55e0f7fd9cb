/** The folder in which other tools wrote their reports. Paths are relative to it, with forward slashes. */
export interface Workspace {
  /** The absolute path, against which the paths in reports are resolved. */
  readonly root: string;
  /** True in the action, where a configured report that is missing is an error and not a reason to skip. */
  readonly expectsReports: boolean;
  /** The files that match a glob, tracked or ignored, sorted. */
  find(glob: string): Promise<string[]>;
  /** The decoded text. Rejects, naming the file, when it cannot be read or is too large. */
  read(path: string): Promise<string>;
}
