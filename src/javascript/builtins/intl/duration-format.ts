import type { Value } from "../../../heap/cell.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { temporalFunction } from "../temporal.ts";
import { durationOptions } from "./host/durations.ts";
import { CALL_STEPS } from "./host-calls.ts";
import { defineService, hostResult, type Service, type ServiceBody, serviceMethods } from "./service.ts";

/** It formats up to ten numbers and a list. */
const FORMAT_STEPS = 12 * CALL_STEPS;

const durationFormat: Service<"DurationFormat"> = {
  name: "DurationFormat",
  needsObject: true,
  get options() {
    return durationOptions();
  },
};

function fieldsOf(realm: Realm, duration: Value): number[] {
  const fields = realm.runtime.call(temporalFunction(realm, "durationFields"), undefined, [duration]) as JsObject;
  return fields.elements.map((field) => (typeof field === "number" ? field : NaN));
}

const formatting =
  (name: "format" | "formatToParts"): ServiceBody<"DurationFormat"> =>
  (realm, host, duration) => {
    const fields = fieldsOf(realm, duration);
    return hostResult(realm, () => host[name](fields), FORMAT_STEPS);
  };

// https://tc39.es/ecma402/#durationformat-objects
defineService(durationFormat, () =>
  serviceMethods(durationFormat, {
    format: [1, formatting("format")],
    formatToParts: [1, formatting("formatToParts")],
  }),
);
