/** Lines that the release printed, with what a later one prints instead. Only a corrected wrong result belongs here. */
export const corrections = new Map([]);
