print("slow starts");
export const slow = await new Promise((resolve) => setTimeout(resolve, 1, "slept"));
print("slow ends");
