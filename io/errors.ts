/** A file's content cannot be used. The message gives the place in the file and the cause, and `help` the cure. */
export class FormatError extends Error {
  override readonly name = "FormatError";

  constructor(message: string, readonly help: string) {
    super(message);
  }
}

/** Takes what a reader has doubts about, or leaves unread. */
export type Warn = (message: string, help: string) => void;
