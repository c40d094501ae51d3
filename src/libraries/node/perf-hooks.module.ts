/** https://nodejs.org/api/perf_hooks.html */

import { withLazy, withMissing } from "./errors.module.ts";

const classes = {
  Performance: () => performance.constructor,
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
