import { chromium } from "./browser.mjs";
import { mainCases } from "./main-cases.mjs";
import { describeIn } from "./suite.mjs";

describeIn(chromium, mainCases);
