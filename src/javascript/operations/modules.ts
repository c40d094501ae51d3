import { ANY_EXTENSION, defineModuleFormat } from "../../runtime/modules/loading.ts";
import { compileModule } from "../compiler/index.ts";

defineModuleFormat(ANY_EXTENSION, (realm, filename, text) =>
  compileModule({ filename, text, language: "javascript", builtin: false }, realm.meter),
);
