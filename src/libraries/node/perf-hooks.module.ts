/** https://nodejs.org/api/perf_hooks.html */

import { withMissing } from "./errors.module.ts";

export default withMissing(
  "perf_hooks",
  { performance },
  "Performance PerformanceEntry PerformanceMark PerformanceMeasure PerformanceObserver PerformanceObserverEntryList " +
    "PerformanceResourceTiming createHistogram eventLoopUtilization monitorEventLoopDelay timerify constants.",
);
