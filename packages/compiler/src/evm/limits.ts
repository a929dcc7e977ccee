/** EIP-170's limit on deployed code, in bytes. */
export const MAX_CODE_SIZE = 24_576;

/** The EVM's limit on the stack, less what one function may push beyond its frame. */
export const MAX_STACK_HEIGHT = 1024 - 24;
