/** The terminal. Each text passed is a line or several, without the last line break. */
export interface Io {
  out(text: string): void;
  err(text: string): void;
  /** The next line typed, or undefined at the end of input. Input is left alone until the first call. */
  readLine(): Promise<string | undefined>;
  /** From now on, signals call the handler instead of ending the process. */
  catchSignals(handler: () => void): void;
}
