export * from './printed-document';
export * from './render-pdf';
