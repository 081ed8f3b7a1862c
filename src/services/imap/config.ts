/** What the locker tells this service as it starts. */
export interface ServiceConfig {
  id: string;
  port: number;
  workingDirectory: string;
  lockerUrl: string;
  token: string;
  fields: {
    server: string;
    port: number;
    login: string;
    password: string;
    security: 'auto' | 'tls' | 'starttls';
    folders?: string;
  };
}
