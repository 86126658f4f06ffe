/** A test holds this to package.json, which is not read at start-up. */
export const VERSION = "0.1.0";
