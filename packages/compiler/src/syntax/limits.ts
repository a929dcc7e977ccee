/** Bytes in one file, or UTF-16 units when it is given as a string. */
export const MAX_FILE_SIZE = 4 * 1024 * 1024;
export const MAX_TOKENS = 1_000_000;
/** Brackets, blocks and operands inside one another. It bounds the parser's own recursion. */
export const MAX_NESTING = 256;
/** The tree's height, which chains such as `a + b + …` and `else if` add to. It bounds every later stage's recursion. */
export const MAX_TREE_HEIGHT = 400;
/** Characters in a number, and the size of its exponent. */
export const MAX_NUMBER_LENGTH = 1000;
/** Past this many errors in one file, the rest of it is not read. */
export const MAX_PROBLEMS = 100;
