// The part of Papa Parse that we use. Its published types would let all of Node.js into the editor's code.
declare const Papa: {
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- as in those types
  parse<Row>(
    text: string,
    options: { delimiter: string; newline: string },
  ): { data: Row[]; errors: unknown[] };
};
export default Papa;
