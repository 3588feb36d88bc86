# A throwaway PostgreSQL server on loopback, for the tests. Source this, then call the functions.

as_owner() {
    if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

start_postgres() {
    local port password
    pg_bin=$(ls -d /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
    pg_home=$(as_owner mktemp -d /tmp/osa-postgres.XXXXXX)
    port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
    password=$(python3 -c 'import secrets; print(secrets.token_hex(12))')
    as_owner tee "$pg_home/password" >/dev/null <<<"$password"
    as_owner "$pg_bin/initdb" -D "$pg_home/data" -U osa -E UTF8 --no-locale --no-sync \
        --auth=scram-sha-256 --pwfile="$pg_home/password" >/dev/null
    as_owner "$pg_bin/pg_ctl" -D "$pg_home/data" -l "$pg_home/log" --wait start \
        -o "-h 127.0.0.1 -p $port -k $pg_home -c fsync=off" >/dev/null
    export OSA_TEST_POSTGRES="postgresql+psycopg://osa:$password@127.0.0.1:$port/postgres"
}

stop_postgres() {
    as_owner "$pg_bin/pg_ctl" -D "$pg_home/data" -m immediate stop >/dev/null || true
    rm -rf "$pg_home"
}
