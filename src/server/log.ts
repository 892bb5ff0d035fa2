import { destination, type Logger, pino, stdTimeFunctions } from "pino";

export type { Logger };

/** One JSON object a line, on stderr. */
export function jsonLog(verbose: boolean): Logger {
  return pino(
    {
      level: verbose ? "debug" : "info",
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    destination({ fd: 2, sync: true }),
  );
}
