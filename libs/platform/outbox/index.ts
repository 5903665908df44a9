export * from './audience';
export * from './event-catalogue';
export * from './mail';
export * from './record-news';
