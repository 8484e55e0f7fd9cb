declare module '*.wasm' {
  /** Where the file is, for `new URL(address, import.meta.url)`. */
  const address: string;
  export default address;
}

declare module '*.md' {
  const text: string;
  export default text;
}
