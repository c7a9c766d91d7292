/** The build puts a CSV file that is imported into the bundle, as its text. */
declare module "*.csv" {
  const text: string;
  export default text;
}
