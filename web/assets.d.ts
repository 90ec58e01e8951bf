// The bundler copies these beside the scripts, and gives their URL.
declare module '*?url' {
  const url: string;
  export default url;
}
