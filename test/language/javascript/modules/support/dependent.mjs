import { slow } from "./slow.mjs";

print("dependent sees", slow);
