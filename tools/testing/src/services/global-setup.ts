export default function setup(): void {
  process.env.TENON_TEST_POSTGRES ??= 'postgres://postgres@127.0.0.1:5432/postgres';
  process.env.TENON_TEST_MYSQL ??= 'mysql://root@127.0.0.1:3306';
  process.env.TENON_TEST_REDIS ??= 'redis://127.0.0.1:6379';
}
