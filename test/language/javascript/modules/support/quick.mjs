print("quick starts");
await 0;
print("quick ends");
