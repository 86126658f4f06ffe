// What gcc 12 defines on x86-64 Linux, less `unix` and `linux`, which programs also use as names.
// The expander computes `__COUNTER__` and `_Pragma`. `__builtin_LINE` is no macro there, but means the same.
const DEFINITIONS = `__COUNTER__;_Pragma(text);__builtin_LINE() __LINE__
__STDC__ 1;__STDC_VERSION__ 201710L;__STDC_HOSTED__ 1;__STDC_UTF_16__ 1;__STDC_UTF_32__ 1;__STDC_IEC_559__ 1
__GNUC__ 12;__GNUC_MINOR__ 2;__GNUC_PATCHLEVEL__ 0;__VERSION__ "12.2.0";__GNUC_STDC_INLINE__ 1;__NO_INLINE__ 1
__x86_64__ 1;__x86_64 1;__amd64__ 1;__amd64 1;__linux__ 1;__linux 1;__gnu_linux__ 1;__unix__ 1;__unix 1;__ELF__ 1
__LP64__ 1;_LP64 1;__MMX__ 1;__SSE__ 1;__SSE2__ 1;__USER_LABEL_PREFIX__;__REGISTER_PREFIX__;__BIGGEST_ALIGNMENT__ 16
__ORDER_LITTLE_ENDIAN__ 1234;__ORDER_BIG_ENDIAN__ 4321;__ORDER_PDP_ENDIAN__ 3412;__BYTE_ORDER__ 1234
__FLOAT_WORD_ORDER__ 1234;__CHAR_BIT__ 8;__SCHAR_MAX__ 0x7f;__SHRT_MAX__ 0x7fff;__INT_MAX__ 0x7fffffff
__LONG_MAX__ 0x7fffffffffffffffL;__LONG_LONG_MAX__ 0x7fffffffffffffffLL;__WCHAR_MAX__ 0x7fffffff
__WCHAR_MIN__ (-__WCHAR_MAX__ - 1);__SIZE_MAX__ 0xffffffffffffffffUL;__PTRDIFF_MAX__ __LONG_MAX__
__INTMAX_MAX__ __LONG_MAX__;__UINTMAX_MAX__ __SIZE_MAX__;__INTPTR_MAX__ __LONG_MAX__;__UINTPTR_MAX__ __SIZE_MAX__
__SIZEOF_SHORT__ 2;__SIZEOF_INT__ 4;__SIZEOF_LONG__ 8;__SIZEOF_LONG_LONG__ 8;__SIZEOF_INT128__ 16;__SIZEOF_POINTER__ 8
__SIZEOF_SIZE_T__ 8;__SIZEOF_PTRDIFF_T__ 8;__SIZEOF_WCHAR_T__ 4;__SIZEOF_FLOAT__ 4;__SIZEOF_DOUBLE__ 8
__SIZEOF_LONG_DOUBLE__ 16;__SIZE_TYPE__ long unsigned int;__PTRDIFF_TYPE__ long int;__WCHAR_TYPE__ int
__WINT_TYPE__ unsigned int;__INTMAX_TYPE__ long int;__UINTMAX_TYPE__ long unsigned int;__INTPTR_TYPE__ long int
__UINTPTR_TYPE__ long unsigned int;__INT8_TYPE__ signed char;__INT16_TYPE__ short int;__INT32_TYPE__ int
__INT64_TYPE__ long int;__UINT8_TYPE__ unsigned char;__UINT16_TYPE__ short unsigned int;__UINT32_TYPE__ unsigned int
__UINT64_TYPE__ long unsigned int;__CHAR16_TYPE__ short unsigned int;__CHAR32_TYPE__ unsigned int
__FLT_RADIX__ 2;__FLT_EVAL_METHOD__ 0;__FLT_MANT_DIG__ 24;__DBL_MANT_DIG__ 53;__LDBL_MANT_DIG__ 64
__ATOMIC_RELAXED 0;__ATOMIC_CONSUME 1;__ATOMIC_ACQUIRE 2;__ATOMIC_RELEASE 3;__ATOMIC_ACQ_REL 4;__ATOMIC_SEQ_CST 5`;

let byName: Map<string, string> | undefined;

/** What follows `#define` for a predefined macro. */
export function predefined(name: string): string | undefined {
  if (name[0] !== "_") return undefined;
  byName ??= new Map(DEFINITIONS.split(/[;\n]/).map((definition) => [definition.split(/[ (]/)[0], definition]));
  return byName.get(name);
}
