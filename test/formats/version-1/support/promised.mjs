export const later = async () => await ask("later");
export const pending = ask("pending");
