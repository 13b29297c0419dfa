export const HOT = 0;
