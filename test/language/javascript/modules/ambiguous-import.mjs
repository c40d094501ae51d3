// Linking fails before any module has run.
import "./support/plain.mjs";
import { count } from "./support/ambiguous.mjs"; // error: ambiguous-import.mjs:3:10
