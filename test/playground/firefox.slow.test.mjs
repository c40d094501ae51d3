import { firefox } from "./browser.mjs";
import { mainCases } from "./main-cases.mjs";
import { describeIn } from "./suite.mjs";

describeIn(firefox, mainCases);
