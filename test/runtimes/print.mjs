import * as cordon from "../../dist/index.js";
import { exercise } from "./exercise.mjs";

console.log(JSON.stringify(await exercise(cordon)));
