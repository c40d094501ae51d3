/** https://nodejs.org/api/perf_hooks.html */

import { withLazy, withMissing } from "./errors.module.ts";

declare const Performance: unknown;

const classes = {
  Performance: () => Performance,
  PerformanceEntry: () => PerformanceEntry,
  PerformanceMark: () => PerformanceMark,
  PerformanceMeasure: () => PerformanceMeasure,
};

export default withMissing(
  "perf_hooks",
  withLazy({ performance }, classes),
  "PerformanceObserver PerformanceObserverEntryList PerformanceResourceTiming createHistogram eventLoopUtilization " +
    "monitorEventLoopDelay timerify constants.",
);
