import "./failing.mjs";

print("never");
