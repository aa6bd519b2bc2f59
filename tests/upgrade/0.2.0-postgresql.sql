SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.api_keys (
    id bigint NOT NULL,
    name text NOT NULL,
    scope text NOT NULL,
    digest text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    revoked_at timestamp with time zone
);
CREATE SEQUENCE public.api_keys_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.api_keys_id_seq OWNED BY public.api_keys.id;
CREATE TABLE public.calibrations (
    id bigint NOT NULL,
    field text NOT NULL,
    active boolean NOT NULL,
    replaced bigint,
    model text NOT NULL,
    report json NOT NULL,
    created_at timestamp with time zone NOT NULL
);
CREATE SEQUENCE public.calibrations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.calibrations_id_seq OWNED BY public.calibrations.id;
CREATE TABLE public.deliveries (
    id bigint NOT NULL,
    event_id bigint NOT NULL,
    webhook text NOT NULL,
    state text NOT NULL,
    attempts json NOT NULL,
    due_at timestamp with time zone,
    queued_at timestamp with time zone
);
CREATE SEQUENCE public.deliveries_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.deliveries_id_seq OWNED BY public.deliveries.id;
CREATE TABLE public.events (
    id bigint NOT NULL,
    message_id text NOT NULL,
    type text NOT NULL,
    data json NOT NULL,
    created_at timestamp with time zone NOT NULL,
    well text,
    is_current boolean DEFAULT true NOT NULL,
    only_for text,
    acknowledged_at timestamp with time zone,
    acknowledged_by text,
    note text
);
CREATE SEQUENCE public.events_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.events_id_seq OWNED BY public.events.id;
CREATE TABLE public.file_answers (
    layout text NOT NULL,
    answers json NOT NULL
);
CREATE TABLE public.idempotency_keys (
    key text NOT NULL,
    request_digest text NOT NULL,
    first_id bigint NOT NULL,
    last_id bigint NOT NULL
);
CREATE TABLE public.liqload_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.observations (
    id bigint NOT NULL,
    well text NOT NULL,
    as_of timestamp with time zone NOT NULL,
    time_kind text NOT NULL,
    observed text NOT NULL,
    note text,
    created_at timestamp with time zone NOT NULL,
    withdrawn_at timestamp with time zone
);
CREATE SEQUENCE public.observations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.observations_id_seq OWNED BY public.observations.id;
CREATE TABLE public.predictions (
    id bigint NOT NULL,
    well text,
    field text,
    as_of timestamp with time zone NOT NULL,
    time_kind text NOT NULL,
    status text NOT NULL,
    probability_loaded double precision,
    at_risk boolean NOT NULL,
    rate_ratio double precision,
    gas_rate_sm3_d double precision,
    critical_rate_sm3_d double precision,
    methods_loaded integer NOT NULL,
    methods_disagree boolean NOT NULL,
    decided_by text NOT NULL,
    gas_velocity_m_s double precision,
    bottomhole_pressure_pa double precision,
    below_tubing_status text,
    below_tubing_critical_rate_sm3_d double precision,
    model_version text NOT NULL,
    calibration bigint,
    run_id bigint,
    "row" integer,
    superseded_by bigint,
    created_at timestamp with time zone NOT NULL,
    flags json NOT NULL,
    methods json NOT NULL,
    inputs json NOT NULL,
    reading_id bigint DEFAULT '0'::bigint NOT NULL
)
WITH (toast_tuple_target='8160');
CREATE VIEW public.prediction_methods AS
 SELECT p.id AS prediction_id,
    p.well,
    m.key AS method,
    (m.value #>> '{status}'::text[]) AS status,
    ((m.value #>> '{critical_velocity_m_s}'::text[]))::double precision AS critical_velocity_m_s,
    ((m.value #>> '{critical_rate_sm3_d}'::text[]))::double precision AS critical_rate_sm3_d,
    ((m.value #>> '{controlling_depth_m}'::text[]))::double precision AS controlling_depth_m
   FROM public.predictions p,
    LATERAL json_each(p.methods) m(key, value);
CREATE TABLE public.readings (
    id bigint NOT NULL,
    well text NOT NULL,
    as_of timestamp with time zone NOT NULL,
    time_kind text NOT NULL,
    slot bigint,
    digest bigint NOT NULL,
    kind text NOT NULL,
    given text NOT NULL,
    flags text NOT NULL,
    run_id bigint,
    "row" integer,
    is_withdrawn boolean DEFAULT false NOT NULL,
    is_accepted boolean DEFAULT false NOT NULL,
    stands boolean DEFAULT true NOT NULL,
    is_current boolean NOT NULL,
    prediction_id bigint,
    basis bigint,
    suspect text,
    reason text
);
CREATE VIEW public.prediction_results AS
 SELECT p.id,
    p.well,
        CASE
            WHEN (p.time_kind <> 'none'::text) THEN p.as_of
            ELSE NULL::timestamp with time zone
        END AS "time",
    (p.time_kind = 'date'::text) AS time_is_date,
    p.status,
    p.probability_loaded,
    p.at_risk,
    p.rate_ratio,
    p.gas_rate_sm3_d,
    (p.gas_rate_sm3_d / (28.316846592)::double precision) AS gas_rate_mscf_d,
    p.critical_rate_sm3_d,
    (p.critical_rate_sm3_d / (28.316846592)::double precision) AS critical_rate_mscf_d,
    p.methods_loaded,
    p.methods_disagree,
    p.field,
    ((p.superseded_by IS NULL) AND r.counts) AS is_current,
    p.decided_by,
    p.bottomhole_pressure_pa,
    (p.methods #>> '{turner,status}'::text[]) AS turner_status,
    (p.methods #>> '{coleman,status}'::text[]) AS coleman_status,
    (p.methods #>> '{li,status}'::text[]) AS li_status,
    (p.methods #>> '{belfroid,status}'::text[]) AS belfroid_status,
    (p.methods #>> '{wallis,status}'::text[]) AS wallis_status,
    (p.methods #>> '{barnea,status}'::text[]) AS barnea_status,
    (p.methods #>> '{barnea_fore,status}'::text[]) AS barnea_fore_status,
    (p.methods #>> '{classifier,status}'::text[]) AS classifier_status,
    ((p.methods #>> '{turner,critical_velocity_m_s}'::text[]))::double precision AS turner_critical_velocity_m_s,
    ((p.methods #>> '{turner,critical_rate_sm3_d}'::text[]))::double precision AS turner_critical_rate_sm3_d,
    ((p.methods #>> '{turner,controlling_depth_m}'::text[]))::double precision AS turner_controlling_depth_m,
    ((p.methods #>> '{coleman,critical_velocity_m_s}'::text[]))::double precision AS coleman_critical_velocity_m_s,
    ((p.methods #>> '{coleman,critical_rate_sm3_d}'::text[]))::double precision AS coleman_critical_rate_sm3_d,
    ((p.methods #>> '{coleman,controlling_depth_m}'::text[]))::double precision AS coleman_controlling_depth_m,
    ((p.methods #>> '{li,critical_velocity_m_s}'::text[]))::double precision AS li_critical_velocity_m_s,
    ((p.methods #>> '{li,critical_rate_sm3_d}'::text[]))::double precision AS li_critical_rate_sm3_d,
    ((p.methods #>> '{li,controlling_depth_m}'::text[]))::double precision AS li_controlling_depth_m,
    ((p.methods #>> '{belfroid,critical_velocity_m_s}'::text[]))::double precision AS belfroid_critical_velocity_m_s,
    ((p.methods #>> '{belfroid,critical_rate_sm3_d}'::text[]))::double precision AS belfroid_critical_rate_sm3_d,
    ((p.methods #>> '{belfroid,controlling_depth_m}'::text[]))::double precision AS belfroid_controlling_depth_m,
    ((p.methods #>> '{wallis,critical_velocity_m_s}'::text[]))::double precision AS wallis_critical_velocity_m_s,
    ((p.methods #>> '{wallis,critical_rate_sm3_d}'::text[]))::double precision AS wallis_critical_rate_sm3_d,
    ((p.methods #>> '{wallis,controlling_depth_m}'::text[]))::double precision AS wallis_controlling_depth_m,
    ((p.methods #>> '{barnea,critical_velocity_m_s}'::text[]))::double precision AS barnea_critical_velocity_m_s,
    ((p.methods #>> '{barnea,critical_rate_sm3_d}'::text[]))::double precision AS barnea_critical_rate_sm3_d,
    ((p.methods #>> '{barnea,controlling_depth_m}'::text[]))::double precision AS barnea_controlling_depth_m,
    ((p.methods #>> '{barnea_fore,critical_velocity_m_s}'::text[]))::double precision AS barnea_fore_critical_velocity_m_s,
    ((p.methods #>> '{barnea_fore,critical_rate_sm3_d}'::text[]))::double precision AS barnea_fore_critical_rate_sm3_d,
    ((p.methods #>> '{barnea_fore,controlling_depth_m}'::text[]))::double precision AS barnea_fore_controlling_depth_m,
    ((p.methods #>> '{classifier,critical_velocity_m_s}'::text[]))::double precision AS classifier_critical_velocity_m_s,
    ((p.methods #>> '{classifier,critical_rate_sm3_d}'::text[]))::double precision AS classifier_critical_rate_sm3_d,
    ((p.methods #>> '{classifier,controlling_depth_m}'::text[]))::double precision AS classifier_controlling_depth_m,
    ((p.inputs #>> '{reading,water_rate}'::text[]))::double precision AS water_rate_m3_d,
    ((p.inputs #>> '{reading,condensate_rate}'::text[]))::double precision AS condensate_rate_m3_d,
    ((p.inputs #>> '{reading,tubing_pressure}'::text[]))::double precision AS tubing_pressure_pa,
    ((p.inputs #>> '{reading,casing_pressure}'::text[]))::double precision AS casing_pressure_pa,
    ((p.inputs #>> '{reading,wellhead_pressure}'::text[]))::double precision AS wellhead_pressure_pa,
    (p.flags)::text AS flags,
    (p.inputs)::text AS inputs,
    p.model_version,
    p.calibration,
    p.run_id,
    p.created_at,
    r.withdrawn,
    r.suspect
   FROM (public.predictions p
     JOIN ( SELECT readings.id AS reading,
            (readings.is_current AND readings.stands) AS counts,
            (NOT readings.stands) AS withdrawn,
            (readings.suspect IS NOT NULL) AS suspect
           FROM public.readings) r ON ((r.reading = p.reading_id)));
CREATE TABLE public.revision (
    number bigint NOT NULL
);
CREATE TABLE public.run_rows (
    run_id bigint NOT NULL,
    "row" integer NOT NULL,
    prediction_id bigint,
    well text,
    "time" text,
    reason text,
    reading_id bigint
);
CREATE TABLE public.run_uploads (
    run_id bigint NOT NULL,
    role text NOT NULL,
    part integer NOT NULL,
    name text NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE public.run_wells (
    well text NOT NULL,
    run_id bigint NOT NULL
);
CREATE TABLE public.runs (
    id bigint NOT NULL,
    kind text NOT NULL,
    source text,
    name text NOT NULL,
    state text NOT NULL,
    attempt integer NOT NULL,
    digest text,
    options json NOT NULL,
    input_kind text,
    rows_total integer,
    rows_done integer NOT NULL,
    scored integer NOT NULL,
    shut_in integer NOT NULL,
    rejected integer NOT NULL,
    stored integer NOT NULL,
    files json NOT NULL,
    error text,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    overruled integer DEFAULT 0 NOT NULL,
    withdrawn_at timestamp with time zone,
    flags json DEFAULT '{}'::json NOT NULL,
    interruptions integer DEFAULT 0 NOT NULL
);
CREATE SEQUENCE public.runs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.runs_id_seq OWNED BY public.runs.id;
CREATE TABLE public.sessions (
    digest text NOT NULL,
    key_id bigint NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.snoozes (
    id bigint NOT NULL,
    well text NOT NULL,
    note text,
    created_by text,
    created_at timestamp with time zone NOT NULL,
    until date,
    ends_at timestamp with time zone,
    until_worse boolean NOT NULL,
    alert_state text NOT NULL,
    is_slumping boolean NOT NULL,
    worse_loss_sm3_d double precision NOT NULL
);
CREATE SEQUENCE public.snoozes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.snoozes_id_seq OWNED BY public.snoozes.id;
CREATE TABLE public.source_files (
    source text NOT NULL,
    name text NOT NULL,
    stamp text NOT NULL,
    digest text NOT NULL,
    setup text NOT NULL,
    run_id bigint NOT NULL
);
CREATE TABLE public.sources (
    name text NOT NULL,
    polled_at timestamp with time zone NOT NULL,
    watermark timestamp with time zone,
    failing_since timestamp with time zone,
    read_to timestamp with time zone,
    read_with text,
    caught_up_at timestamp with time zone
);
CREATE TABLE public.surveys (
    well text NOT NULL,
    first_md_m double precision NOT NULL,
    last_md_m double precision NOT NULL,
    path bytea NOT NULL,
    given json NOT NULL
);
CREATE TABLE public.webhook_cursors (
    webhook text NOT NULL,
    event_id bigint NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    retry_at timestamp with time zone,
    reported_at timestamp with time zone,
    address text,
    paused_at timestamp with time zone
);
CREATE TABLE public.well_actions (
    id bigint NOT NULL,
    well text NOT NULL,
    note text,
    created_by text,
    created_at timestamp with time zone NOT NULL,
    day date NOT NULL,
    action text NOT NULL,
    withdrawn_at timestamp with time zone
);
CREATE SEQUENCE public.well_actions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.well_actions_id_seq OWNED BY public.well_actions.id;
CREATE TABLE public.well_status (
    well text NOT NULL,
    version bigint DEFAULT '0'::bigint NOT NULL,
    due_at timestamp with time zone,
    is_outdated boolean DEFAULT false NOT NULL,
    basis text,
    memory text,
    reading_id bigint,
    flowing_reading_id bigint,
    field text,
    has_moved boolean DEFAULT false NOT NULL,
    standing text,
    since timestamp with time zone,
    days_in_state integer,
    priority double precision,
    alert_state text DEFAULT 'unloaded'::text NOT NULL,
    announced_state text DEFAULT 'unloaded'::text NOT NULL,
    behaviour text DEFAULT 'unknown'::text NOT NULL,
    reason text DEFAULT ''::text NOT NULL,
    casing_rising boolean DEFAULT false NOT NULL,
    expected_rate_sm3_d double precision,
    lost_rate_sm3_d double precision DEFAULT '0'::double precision NOT NULL,
    lost_gas_30d_sm3 double precision DEFAULT '0'::double precision NOT NULL,
    own_critical_rate_sm3_d double precision,
    lift text,
    is_slumping boolean DEFAULT false NOT NULL,
    announced_slump boolean DEFAULT false NOT NULL,
    recent_rates_sm3_d json,
    slump_start date,
    has_slumped boolean DEFAULT false NOT NULL,
    heard_s double precision,
    usual_gap_s double precision DEFAULT '0'::double precision NOT NULL,
    announced_silence boolean DEFAULT false NOT NULL
);
CREATE TABLE public.wells (
    name text NOT NULL,
    field text,
    first_production date,
    retired boolean NOT NULL,
    completions json NOT NULL
);
CREATE VIEW public.well_latest_status AS
 SELECT s.well,
        CASE
            WHEN (p.time_kind <> 'none'::text) THEN p.as_of
            ELSE NULL::timestamp with time zone
        END AS "time",
    (p.time_kind = 'date'::text) AS time_is_date,
    p.status,
    p.probability_loaded,
    p.at_risk,
    p.rate_ratio,
    p.gas_rate_sm3_d,
    (p.gas_rate_sm3_d / (28.316846592)::double precision) AS gas_rate_mscf_d,
    p.critical_rate_sm3_d,
    (p.critical_rate_sm3_d / (28.316846592)::double precision) AS critical_rate_mscf_d,
    p.methods_loaded,
    p.methods_disagree,
    COALESCE(w.field, s.field) AS field,
    s.since AS status_since,
    s.alert_state,
    s.priority,
    r.prediction_id,
    s.behaviour,
    s.reason,
    s.casing_rising,
    s.expected_rate_sm3_d,
    (s.expected_rate_sm3_d / (28.316846592)::double precision) AS expected_rate_mscf_d,
    s.lost_rate_sm3_d,
    (s.lost_rate_sm3_d / (28.316846592)::double precision) AS lost_rate_mscf_d,
    s.lost_gas_30d_sm3,
    (s.lost_gas_30d_sm3 / (28.316846592)::double precision) AS lost_gas_30d_mscf,
    s.own_critical_rate_sm3_d,
    (s.own_critical_rate_sm3_d / (28.316846592)::double precision) AS own_critical_rate_mscf_d,
    s.lift
   FROM (((public.well_status s
     JOIN ( SELECT readings.id,
            readings.prediction_id
           FROM public.readings) r ON ((r.id = s.reading_id)))
     JOIN public.predictions p ON ((p.id = r.prediction_id)))
     LEFT JOIN public.wells w ON ((w.name = s.well)))
  WHERE (w.retired IS NOT TRUE);
CREATE TABLE public.well_names (
    name text NOT NULL,
    folded text NOT NULL,
    well text NOT NULL
);
CREATE TABLE public.well_statements (
    name text NOT NULL,
    part text NOT NULL,
    source text NOT NULL,
    digest text NOT NULL
);
CREATE TABLE public.well_versions (
    id bigint NOT NULL,
    well text NOT NULL,
    replaced_at timestamp with time zone NOT NULL,
    field text,
    first_production date,
    completions json NOT NULL,
    survey json
);
CREATE SEQUENCE public.well_versions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.well_versions_id_seq OWNED BY public.well_versions.id;
CREATE TABLE public.workers (
    id text NOT NULL,
    seen_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY public.api_keys ALTER COLUMN id SET DEFAULT nextval('public.api_keys_id_seq'::regclass);
ALTER TABLE ONLY public.calibrations ALTER COLUMN id SET DEFAULT nextval('public.calibrations_id_seq'::regclass);
ALTER TABLE ONLY public.deliveries ALTER COLUMN id SET DEFAULT nextval('public.deliveries_id_seq'::regclass);
ALTER TABLE ONLY public.events ALTER COLUMN id SET DEFAULT nextval('public.events_id_seq'::regclass);
ALTER TABLE ONLY public.observations ALTER COLUMN id SET DEFAULT nextval('public.observations_id_seq'::regclass);
ALTER TABLE ONLY public.runs ALTER COLUMN id SET DEFAULT nextval('public.runs_id_seq'::regclass);
ALTER TABLE ONLY public.snoozes ALTER COLUMN id SET DEFAULT nextval('public.snoozes_id_seq'::regclass);
ALTER TABLE ONLY public.well_actions ALTER COLUMN id SET DEFAULT nextval('public.well_actions_id_seq'::regclass);
ALTER TABLE ONLY public.well_versions ALTER COLUMN id SET DEFAULT nextval('public.well_versions_id_seq'::regclass);
INSERT INTO public.events VALUES (1, 'msg_cf1704680f214a52bdac1c2110350311', 'well.loaded', '{"well":"Łódź 1","prediction_id":7,"field":"North","probability_loaded":0.894533,"rate_ratio":0.4725198,"gas_rate_sm3_d":11326.738637,"critical_rate_sm3_d":23970.93,"behaviour":"unknown","reason":"too few days on this completion","casing_rising":false,"expected_rate_sm3_d":null,"lost_rate_sm3_d":0.0,"lost_gas_30d_sm3":0.0,"own_critical_rate_sm3_d":23970.93,"lift":null,"state":"loaded","previous_state":"unloaded","time":"2024-01-10T06:30:00Z"}', '2026-12-24 18:17:40.402027+00', 'Łódź 1', false, NULL, NULL, NULL, NULL);
INSERT INTO public.events VALUES (2, 'msg_7f6ad233c32b49488ec841dfa8701df2', 'well.at_risk', '{"well":"Łódź 1","prediction_id":7,"field":"North","probability_loaded":0.894533,"rate_ratio":0.4725198,"gas_rate_sm3_d":11326.738637,"critical_rate_sm3_d":23970.93,"behaviour":"unknown","reason":"too few days on this completion","casing_rising":false,"expected_rate_sm3_d":null,"lost_rate_sm3_d":0.0,"lost_gas_30d_sm3":0.0,"own_critical_rate_sm3_d":23970.93,"lift":null,"state":"at_risk","previous_state":"loaded","time":"2024-01-10T06:30:00Z"}', '2026-12-24 18:17:40.441577+00', 'Łódź 1', true, NULL, NULL, NULL, NULL);
INSERT INTO public.liqload_version VALUES ('0006');
INSERT INTO public.predictions VALUES (2, 'Łódź 1', 'North', '2024-01-02 00:00:00+00', 'date', 'loaded', 0.894533, false, 0.4725198, 11326.738637, 23970.93, 7, true, 'classifier', 4.401577, 2792667, 'loaded', 103731.3, '3a1f69a61977', NULL, 1, 2, NULL, '2026-12-24 18:17:40.061159+00', '["assumed_flow_path","assumed_water_gravity","bottomhole_pressure_unreliable"]', '{"turner":{"status":"loaded","critical_velocity_m_s":4.400657,"critical_rate_sm3_d":25506.33,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.666991,"critical_rate_sm3_d":21253.98,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.678103,"critical_rate_sm3_d":9726.33,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":6.00723,"critical_rate_sm3_d":34043.58,"controlling_depth_m":2305.374},"wallis":{"status":"loaded","critical_velocity_m_s":6.027675,"critical_rate_sm3_d":34936.57,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":7.294127,"critical_rate_sm3_d":40397.15,"controlling_depth_m":2172.349,"film_thickness_m":0.0001848721,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.659102,"critical_rate_sm3_d":36880.18,"controlling_depth_m":2172.349,"film_thickness_m":0.0001848721,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.894533,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}', 2);
INSERT INTO public.predictions VALUES (3, 'Łódź 1', 'North', '2024-01-03 00:00:00+00', 'date', 'shut_in', NULL, false, NULL, 0, NULL, 0, false, 'classifier', 0, NULL, NULL, NULL, '3a1f69a61977', NULL, 1, 3, NULL, '2026-12-24 18:17:40.061159+00', '[]', '{"turner":{"status":"shut_in"},"coleman":{"status":"shut_in"},"li":{"status":"shut_in"},"belfroid":{"status":"shut_in"},"wallis":{"status":"shut_in"},"barnea":{"status":"shut_in"},"barnea_fore":{"status":"shut_in"},"classifier":{"status":"shut_in"}}', '{"reading":{"gas_rate":0.0,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}', 3);
INSERT INTO public.predictions VALUES (4, 'Łódź 1', 'North', '2024-01-05 00:00:00+00', 'date', 'unloaded', 0, false, 472.5198, 11326738.637, 23970.93, 0, false, 'classifier', 4401.577, 743036009, 'unloaded', 478509.6, '3a1f69a61977', NULL, 1, 5, NULL, '2026-12-24 18:17:40.061159+00', '["assumed_flow_path","assumed_water_gravity","faster_than_sound","outside_z_correlation","suspect_magnitude:gas_rate"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":0.6667114,"critical_rate_sm3_d":119138.8,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":0.5555589,"critical_rate_sm3_d":99276.29,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":0.2542371,"critical_rate_sm3_d":45431.22,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":0.9052459,"critical_rate_sm3_d":160488.7,"controlling_depth_m":2305.374},"wallis":{"status":"unloaded","critical_velocity_m_s":0.7792714,"critical_rate_sm3_d":137292.5,"controlling_depth_m":2205.605},"barnea":{"status":"unloaded","critical_velocity_m_s":1.535763,"critical_rate_sm3_d":192229.2,"controlling_depth_m":196.92,"film_thickness_m":0.0009870393,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":0.9711947,"critical_rate_sm3_d":163450.4,"controlling_depth_m":1575.36,"film_thickness_m":0.0007026353,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.0,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":11326738.637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}', 4);
INSERT INTO public.predictions VALUES (8, NULL, NULL, '2026-12-24 18:17:40.344077+00', 'none', 'loaded', 0.6042086, false, 0.8535441, NULL, NULL, 4, true, 'classifier', 20, NULL, NULL, NULL, '3a1f69a61977', NULL, NULL, 3, NULL, '2026-12-24 18:17:40.344077+00', '[]', '{"turner":{"status":"unloaded","critical_velocity_m_s":16.65159},"coleman":{"status":"unloaded","critical_velocity_m_s":13.87548},"li":{"status":"unloaded","critical_velocity_m_s":6.349753},"belfroid":{"status":"unloaded","critical_velocity_m_s":16.65159},"wallis":{"status":"loaded","critical_velocity_m_s":24.93943},"barnea":{"status":"loaded","critical_velocity_m_s":29.50094,"film_thickness_m":0.0004459228,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":28.42555,"film_thickness_m":0.0004459228,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":23.43171,"probability_loaded":0.6042086,"critical_velocity_low_m_s":8.744236,"critical_velocity_high_m_s":35.73807}}', '{"conditions":{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.01}}', 9);
INSERT INTO public.predictions VALUES (6, 'Łódź 1', 'North', '2024-01-01 00:00:00+00', 'date', 'unloaded', 0.3265854, true, 1.122234, 26901.004262, 23970.93, 4, true, 'classifier', 10.45375, 2099447, 'loaded', 89680.03, '3a1f69a61977', NULL, NULL, 1, NULL, '2026-12-24 18:17:40.342183+00', '["assumed_flow_path","assumed_water_gravity"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":5.081738,"critical_rate_sm3_d":22133.72,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":4.234523,"critical_rate_sm3_d":18443.65,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.937819,"critical_rate_sm3_d":8440.255,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":6.918334,"critical_rate_sm3_d":29619.3,"controlling_depth_m":2305.374},"wallis":{"status":"loaded","critical_velocity_m_s":6.967792,"critical_rate_sm3_d":30348.52,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":8.304183,"critical_rate_sm3_d":34778.23,"controlling_depth_m":2139.092,"film_thickness_m":0.0001847285,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":7.678373,"critical_rate_sm3_d":32157.31,"controlling_depth_m":2139.092,"film_thickness_m":0.0001847285,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.3265854,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":26901.004262,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}', 7);
INSERT INTO public.predictions VALUES (7, 'Łódź 1', 'North', '2024-01-10 06:30:00+00', 'instant', 'loaded', 0.894533, false, 0.4725198, 11326.738637, 23970.93, 7, true, 'classifier', 4.401577, 2792667, 'loaded', 103731.3, '3a1f69a61977', NULL, NULL, 2, NULL, '2026-12-24 18:17:40.342183+00', '["assumed_flow_path","assumed_water_gravity","bottomhole_pressure_unreliable"]', '{"turner":{"status":"loaded","critical_velocity_m_s":4.400657,"critical_rate_sm3_d":25506.33,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.666991,"critical_rate_sm3_d":21253.98,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.678103,"critical_rate_sm3_d":9726.33,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":6.00723,"critical_rate_sm3_d":34043.58,"controlling_depth_m":2305.374},"wallis":{"status":"loaded","critical_velocity_m_s":6.027675,"critical_rate_sm3_d":34936.57,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":7.294127,"critical_rate_sm3_d":40397.15,"controlling_depth_m":2172.349,"film_thickness_m":0.0001848721,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.659102,"critical_rate_sm3_d":36880.18,"controlling_depth_m":2172.349,"film_thickness_m":0.0001848721,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.894533,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}', 8);
INSERT INTO public.predictions VALUES (1, 'Łódź 1', 'North', '2024-01-01 00:00:00+00', 'date', 'unloaded', 0.0004038501, false, 2.362599, 56633.693184, 23970.93, 0, false, 'classifier', 22.00788, 2402989, 'loaded', 96067.25, '3a1f69a61977', NULL, 1, 1, 6, '2026-12-24 18:17:40.061159+00', '["assumed_flow_path","assumed_water_gravity","condensed_water_used"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":4.718229,"critical_rate_sm3_d":23815.26,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":3.931617,"critical_rate_sm3_d":19844.84,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.799203,"critical_rate_sm3_d":9081.474,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":6.433802,"critical_rate_sm3_d":31819.51,"controlling_depth_m":2305.374},"wallis":{"status":"unloaded","critical_velocity_m_s":6.466149,"critical_rate_sm3_d":32637.89,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":7.753636,"critical_rate_sm3_d":37544.69,"controlling_depth_m":2172.349,"film_thickness_m":0.0001847478,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":7.123355,"critical_rate_sm3_d":34492.74,"controlling_depth_m":2172.349,"film_thickness_m":0.0001847478,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.0004038501,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}', 1);
INSERT INTO public.predictions VALUES (9, NULL, NULL, '2026-12-24 18:17:40.344077+00', 'none', 'shut_in', NULL, false, NULL, NULL, NULL, 0, false, 'classifier', 0, NULL, NULL, NULL, '3a1f69a61977', NULL, NULL, 4, NULL, '2026-12-24 18:17:40.344077+00', '[]', '{"turner":{"status":"shut_in"},"coleman":{"status":"shut_in"},"li":{"status":"shut_in"},"belfroid":{"status":"shut_in"},"wallis":{"status":"shut_in"},"barnea":{"status":"shut_in"},"barnea_fore":{"status":"shut_in"},"classifier":{"status":"shut_in"}}', '{"conditions":{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":0.0,"vsl_m_s":0.01}}', 10);
INSERT INTO public.predictions VALUES (10, 'Rig', NULL, '2026-12-24 18:17:40.344077+00', 'none', 'unloaded', 0.4940279, true, 1.003849, NULL, NULL, 1, true, 'classifier', 20, NULL, NULL, NULL, '3a1f69a61977', NULL, NULL, 5, NULL, '2026-12-24 18:17:40.344077+00', '["angle_below_20_deg","no_liquid_film","outside_training_range:angle_from_horizontal_deg"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":16.65159},"coleman":{"status":"unloaded","critical_velocity_m_s":13.87548},"li":{"status":"unloaded","critical_velocity_m_s":6.349753},"belfroid":{"status":"unloaded","critical_velocity_m_s":18.02401},"wallis":{"status":"loaded","critical_velocity_m_s":24.93943},"barnea":{"status":"unloaded","critical_velocity_m_s":0.0,"film_thickness_m":0.0,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":0.0,"film_thickness_m":0.0,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":19.92331,"probability_loaded":0.4940279,"critical_velocity_low_m_s":7.434971,"critical_velocity_high_m_s":30.38705}}', '{"conditions":{"angle_from_horizontal_deg":2.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.0}}', 11);
INSERT INTO public.predictions VALUES (11, 'Giant', NULL, '2024-01-01 00:00:00+00', 'date', 'unloaded', 2.757e-12, false, 5.862919, 11326738.637, 1931928, 0, false, 'classifier', 7.693692, NULL, NULL, NULL, '3a1f69a61977', NULL, NULL, 6, NULL, '2026-12-24 18:17:40.347101+00', '["assumed_flow_path","assumed_gas_gravity","assumed_wellhead_temperature","outside_training_range:diameter_m","suspect_magnitude:gas_rate","wellhead_only"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":0.9325511,"critical_rate_sm3_d":1372912.0,"controlling_depth_m":0.0},"coleman":{"status":"unloaded","critical_velocity_m_s":0.7770785,"critical_rate_sm3_d":1144024.0,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":0.3556098,"critical_rate_sm3_d":523532.7,"controlling_depth_m":0.0},"belfroid":{"status":"unloaded","critical_velocity_m_s":0.9325511,"critical_rate_sm3_d":1372912.0,"controlling_depth_m":0.0},"wallis":{"status":"unloaded","critical_velocity_m_s":2.246687,"critical_rate_sm3_d":3307598.0,"controlling_depth_m":0.0},"barnea":{"status":"unloaded","critical_velocity_m_s":1.999518,"critical_rate_sm3_d":2943713.0,"controlling_depth_m":0.0,"film_thickness_m":0.0001687247,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":1.693257,"critical_rate_sm3_d":2492831.0,"controlling_depth_m":0.0,"film_thickness_m":0.0001687247,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":1.312263,"critical_rate_sm3_d":1931928.0,"controlling_depth_m":0.0,"probability_loaded":2.757e-12,"critical_velocity_low_m_s":0.4897097,"critical_velocity_high_m_s":2.001465}}', '{"reading":{"gas_rate":11326738.637,"tubing_id":0.2286,"tubing_pressure":62052815.639,"water_rate":0.79493647464},"well":null}', 12);
INSERT INTO public.predictions VALUES (12, NULL, NULL, '2026-12-24 18:17:40.347101+00', 'none', 'loaded', 0.8915744, false, 0.4770884, 11326.738637, 23741.38, 7, true, 'classifier', 4.487419, NULL, NULL, NULL, '3a1f69a61977', NULL, NULL, 7, NULL, '2026-12-24 18:17:40.347101+00', '["assumed_flow_path","assumed_gas_gravity","assumed_wellhead_temperature","wellhead_only"]', '{"turner":{"status":"loaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"coleman":{"status":"loaded","critical_velocity_m_s":5.569828,"critical_rate_sm3_d":14058.86,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":2.548887,"critical_rate_sm3_d":6433.67,"controlling_depth_m":0.0},"belfroid":{"status":"loaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"wallis":{"status":"loaded","critical_velocity_m_s":9.177042,"critical_rate_sm3_d":23163.86,"controlling_depth_m":0.0},"barnea":{"status":"loaded","critical_velocity_m_s":11.22912,"critical_rate_sm3_d":28343.53,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":10.25857,"critical_rate_sm3_d":25893.77,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":23741.38,"controlling_depth_m":0.0,"probability_loaded":0.8915744,"critical_velocity_low_m_s":3.510069,"critical_velocity_high_m_s":14.3458}}', '{"reading":{"gas_rate":11326.738637,"tubing_id":0.0620014,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":null}', 13);
INSERT INTO public.predictions VALUES (13, 'Shallow', NULL, '2024-01-01 00:00:00+00', 'date', 'loaded', 1, false, 0.01119535, 84.950539776, 7588.023, 8, false, 'classifier', 0.1053017, 1128425, NULL, NULL, '3a1f69a61977', NULL, 1, 6, NULL, '2026-12-24 18:17:40.483198+00', '["assumed_bore_below_tubing","assumed_bottomhole_temperature","assumed_flow_path","assumed_gas_gravity","assumed_vertical","assumed_water_gravity","assumed_wellhead_temperature","bottomhole_pressure_unreliable","outside_training_range:diameter_m","suspect_magnitude:gas_rate"]', '{"turner":{"status":"loaded","critical_velocity_m_s":6.426591,"critical_rate_sm3_d":5606.882,"controlling_depth_m":30.48},"coleman":{"status":"loaded","critical_velocity_m_s":5.355166,"critical_rate_sm3_d":4672.117,"controlling_depth_m":30.48},"li":{"status":"loaded","critical_velocity_m_s":2.450653,"critical_rate_sm3_d":2138.073,"controlling_depth_m":30.48},"belfroid":{"status":"loaded","critical_velocity_m_s":6.426591,"critical_rate_sm3_d":5606.882,"controlling_depth_m":30.48},"wallis":{"status":"loaded","critical_velocity_m_s":6.63324,"critical_rate_sm3_d":5787.172,"controlling_depth_m":30.48},"barnea":{"status":"loaded","critical_velocity_m_s":8.452915,"critical_rate_sm3_d":7374.749,"controlling_depth_m":30.48,"film_thickness_m":0.000282283,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":7.787055,"critical_rate_sm3_d":6793.819,"controlling_depth_m":30.48,"film_thickness_m":0.000282283,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":7588.023,"controlling_depth_m":0.0,"probability_loaded":1.0,"critical_velocity_low_m_s":3.510069,"critical_velocity_high_m_s":14.3458}}', '{"reading":{"gas_rate":84.950539776,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"top_perforation":33.528,"sections":[{"tubing_id":0.03505199999999999,"tubing_depth":30.48}],"survey":null}}', 5);
INSERT INTO public.predictions VALUES (5, 'Shallow', NULL, '2024-01-01 00:00:00+00', 'date', 'loaded', 1, false, 0.02132042, 84.950539776, 3984.469, 8, false, 'classifier', 0.2005365, 1110890, NULL, NULL, '3a1f69a61977', NULL, 1, 6, 13, '2026-12-24 18:17:40.061159+00', '["assumed_bore_below_tubing","assumed_bottomhole_temperature","assumed_flow_path","assumed_gas_gravity","assumed_vertical","assumed_water_gravity","assumed_wellhead_temperature","bottomhole_pressure_unreliable","outside_training_range:diameter_m","suspect_magnitude:gas_rate"]', '{"turner":{"status":"loaded","critical_velocity_m_s":6.47399,"critical_rate_sm3_d":2922.783,"controlling_depth_m":30.48},"coleman":{"status":"loaded","critical_velocity_m_s":5.394662,"critical_rate_sm3_d":2435.504,"controlling_depth_m":30.48},"li":{"status":"loaded","critical_velocity_m_s":2.468727,"critical_rate_sm3_d":1114.545,"controlling_depth_m":30.48},"belfroid":{"status":"loaded","critical_velocity_m_s":6.47399,"critical_rate_sm3_d":2922.783,"controlling_depth_m":30.48},"wallis":{"status":"loaded","critical_velocity_m_s":5.688396,"critical_rate_sm3_d":2568.114,"controlling_depth_m":30.48},"barnea":{"status":"loaded","critical_velocity_m_s":7.078978,"critical_rate_sm3_d":3195.914,"controlling_depth_m":30.48,"film_thickness_m":0.000317185,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.553425,"critical_rate_sm3_d":2958.645,"controlling_depth_m":30.48,"film_thickness_m":0.000317185,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":3984.469,"controlling_depth_m":0.0,"probability_loaded":1.0,"critical_velocity_low_m_s":3.510069,"critical_velocity_high_m_s":14.3458}}', '{"reading":{"gas_rate":84.950539776,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"top_perforation":33.528,"sections":[{"tubing_id":0.0254,"tubing_depth":30.48}],"survey":null}}', 5);
INSERT INTO public.readings VALUES (3, 'Łódź 1', '2024-01-03 00:00:00+00', 'date', 7889529600000001, 5583585495830775125, 'reading', '{"gas_rate":0.0,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', 1, 3, false, false, true, true, 3, 5853052411169568607, NULL, NULL);
INSERT INTO public.readings VALUES (6, 'Unknown', '2024-01-01 00:00:00+00', 'date', 7889184000000001, 3310517088879165703, 'reading', '{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', 1, 7, false, false, true, false, NULL, NULL, NULL, NULL);
INSERT INTO public.readings VALUES (7, 'Łódź 1', '2024-01-01 00:00:00+00', 'date', 7889184000000001, -5237408120024210618, 'reading', '{"gas_rate":26901.004262,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', NULL, 1, false, false, true, true, 6, -6772524735130255520, NULL, NULL);
INSERT INTO public.readings VALUES (8, 'Łódź 1', '2024-01-10 06:30:00+00', 'instant', 7890786000000000, 3310517088879165703, 'reading', '{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', NULL, 2, false, false, true, true, 7, -8268045454642621587, NULL, NULL);
INSERT INTO public.readings VALUES (1, 'Łódź 1', '2024-01-01 00:00:00+00', 'date', 7889184000000001, -8189505152969789140, 'reading', '{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', 1, 1, false, false, true, false, 1, -2123464452726963901, NULL, NULL);
INSERT INTO public.readings VALUES (9, '', '2026-12-24 18:17:40.344077+00', 'none', NULL, -10411854784483699, 'conditions', '{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.01}', '', NULL, 3, false, false, true, true, 8, 1619976875817912327, NULL, NULL);
INSERT INTO public.readings VALUES (10, '', '2026-12-24 18:17:40.344077+00', 'none', NULL, 6813297300232192382, 'conditions', '{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":0.0,"vsl_m_s":0.01}', '', NULL, 4, false, false, true, true, 9, 2304085627530997490, NULL, NULL);
INSERT INTO public.readings VALUES (11, 'Rig', '2026-12-24 18:17:40.344077+00', 'none', NULL, -6330483522241253093, 'conditions', '{"angle_from_horizontal_deg":2.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.0}', '', NULL, 5, false, false, true, true, 10, 7442000847553742240, NULL, NULL);
INSERT INTO public.readings VALUES (12, 'Giant', '2024-01-01 00:00:00+00', 'date', 7889184000000001, 6481366476672788123, 'reading', '{"gas_rate":11326738.637,"tubing_id":0.2286,"tubing_pressure":62052815.639,"water_rate":0.79493647464}', '', NULL, 6, false, false, true, true, 11, 1537511360822829295, NULL, NULL);
INSERT INTO public.readings VALUES (13, '', '2026-12-24 18:17:40.347101+00', 'none', NULL, -8163472959524868374, 'reading', '{"gas_rate":11326.738637,"tubing_id":0.0620014,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', NULL, 7, false, false, true, true, 12, -7092031155792255236, NULL, NULL);
INSERT INTO public.readings VALUES (2, 'Łódź 1', '2024-01-02 00:00:00+00', 'date', 7889356800000001, 3310517088879165703, 'reading', '{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', 1, 2, true, false, false, false, 2, -8268045454642621587, NULL, NULL);
INSERT INTO public.readings VALUES (4, 'Łódź 1', '2024-01-05 00:00:00+00', 'date', 7889875200000001, 8325262575888992359, 'reading', '{"gas_rate":11326738.637,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', 1, 5, false, false, true, true, 4, -3470667432187597573, 'gas_rate', 'gas_rate is 400,000 Mscf/d (11,326,739 Sm3/d), where the well has had about 950 Mscf/d (26,901 Sm3/d)');
INSERT INTO public.readings VALUES (5, 'Shallow', '2024-01-01 00:00:00+00', 'date', 7889184000000001, -4679989113772828944, 'reading', '{"gas_rate":84.950539776,"tubing_pressure":1034213.594,"water_rate":0.79493647464}', '', 1, 6, false, false, true, true, 13, -2152109840370695515, NULL, NULL);
INSERT INTO public.revision VALUES (3);
INSERT INTO public.run_rows VALUES (1, 4, NULL, 'Łódź 1', '2024-01-04', 'gas_rate is not a number: ''bad''', NULL);
INSERT INTO public.run_rows VALUES (1, 7, NULL, 'Unknown', '2024-01-01', 'unknown well ''Unknown'': add it to the wells, or give tubing_id with the reading', 6);
INSERT INTO public.runs VALUES (1, 'upload', NULL, 'daily.csv', 'succeeded', 1, '198868ed22fe3e67088040605fec66c355b41ad1a85dcf3c34fe8570da4ef163', '{}', 'reading', 7, 7, 4, 1, 2, 5, '{"daily.csv":{"columns":[{"header":"Well","read_as":"well","unit":null},{"header":"Date","read_as":"time","unit":null},{"header":"Gas rate (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"Water rate (bbl/d)","read_as":"water_rate","unit":"bbl/d"},{"header":"Tubing pressure (psia)","read_as":"tubing_pressure","unit":"psia"}],"ignored":[],"inferred":{"encoding":"utf-8","separator":"comma"}}}', NULL, '2026-12-24 18:17:40.029964+00', '2026-12-24 18:17:40.136863+00', 0, NULL, '{"assumed_flow_path":4,"assumed_water_gravity":4,"condensed_water_used":1,"bottomhole_pressure_unreliable":2,"faster_than_sound":1,"outside_z_correlation":1,"suspect_magnitude:gas_rate":2,"assumed_bore_below_tubing":1,"assumed_bottomhole_temperature":1,"assumed_gas_gravity":1,"assumed_vertical":1,"assumed_wellhead_temperature":1,"outside_training_range:diameter_m":1}', 0);
INSERT INTO public.surveys VALUES ('Łódź 1', 0, 2499.36, '\x00000000000000003333333333aba0401f85eb51b886a340a4703d0a17f9d54000000000000000003333333333aba040e309af6ce67ca240e609af6ce67ca240000000000080564000000000008056400000000000000000000000000000000000000000000000003333333333aba04090c2f5285ccbb040a4703d0a17bbd740', '{"md":[0.0,2133.6,2499.36],"inclination":[0.0,0.0,90.0]}');
INSERT INTO public.well_names VALUES ('Łódź 1', 'łódź 1', 'Łódź 1');
INSERT INTO public.well_names VALUES ('Shallow', 'shallow', 'Shallow');
INSERT INTO public.well_names VALUES ('Unknown', 'unknown', 'Unknown');
INSERT INTO public.well_names VALUES ('Rig', 'rig', 'Rig');
INSERT INTO public.well_names VALUES ('Giant', 'giant', 'Giant');
INSERT INTO public.well_status VALUES ('Unknown', 0, NULL, false, 'c48c404ea6e1', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, NULL, 'unloaded', 'unloaded', 'unknown', '', false, NULL, 0, 0, NULL, NULL, false, false, NULL, NULL, false, NULL, 0, false);
INSERT INTO public.well_status VALUES ('Giant', 1, NULL, false, 'c48c404ea6e1', '{"confirm":2,"screen":{"usual":null,"earlier":[],"is_split":false,"lasting_rate":null},"settled":{"latest":null,"latest_flowing":null,"has_moved":false,"status":{"current":"shut_in","alert":0,"spells":{},"votes":[],"uncounted":[],"voted_at":-1e+18,"voted_on":0},"today":{"samples":[],"is_sub_daily":false},"reviewer":{"tracker":{"baseline":{"ages":[],"rates":[],"pressures":[],"critical_rates":[],"recent":null,"lasting":null,"before_flush":null,"flush_ends":0.0,"decline":0.0,"pressure_decline":0.0,"scatter":0.0,"days_since_fit":0},"slump":null,"previous":null,"flowed":null,"age":0,"low":[],"rates":[],"hours":[],"swings":[],"last_step":0.0,"is_cycling":false},"casing":{"days":[],"weeks":[],"usual":null,"days_up":0},"own":{"slumps":[],"bound":null,"steady_days":0,"steady_ratios":[],"learned":null},"losses":[],"last_slump":null},"verdict":null,"flowing_verdict":null,"is_slumping":false,"recent":[]},"open":[[1704067200.0,12,1704067200.0,738886,true,null,0,2.757e-12,11326738.637,62052815.639,false,1931928.0,1931928.0,[0.5993,0.2566],null,null,41043410430000,null]],"closed_at":-1e+18,"has_doubted":false}', 12, 12, NULL, false, 'unloaded', '2024-01-01 00:00:00+00', 0, -114.976471567, 'unloaded', 'unloaded', 'unknown', 'too few days on this completion', false, NULL, 0, 0, 1931928, NULL, false, false, '[11326738.637]', NULL, false, 1704067200, 0, false);
INSERT INTO public.well_status VALUES ('Rig', 1, NULL, false, 'c48c404ea6e1', '{"confirm":2,"screen":{"usual":null,"earlier":[],"is_split":false,"lasting_rate":null},"settled":{"latest":null,"latest_flowing":null,"has_moved":false,"status":{"current":"shut_in","alert":0,"spells":{},"votes":[],"uncounted":[],"voted_at":-1e+18,"voted_on":0},"today":{"samples":[],"is_sub_daily":false},"reviewer":{"tracker":{"baseline":{"ages":[],"rates":[],"pressures":[],"critical_rates":[],"recent":null,"lasting":null,"before_flush":null,"flush_ends":0.0,"decline":0.0,"pressure_decline":0.0,"scatter":0.0,"days_since_fit":0},"slump":null,"previous":null,"flowed":null,"age":0,"low":[],"rates":[],"hours":[],"swings":[],"last_step":0.0,"is_cycling":false},"casing":{"days":[],"weeks":[],"usual":null,"days_up":0},"own":{"slumps":[],"bound":null,"steady_days":0,"steady_ratios":[],"learned":null},"losses":[],"last_slump":null},"verdict":null,"flowing_verdict":null,"is_slumping":false,"recent":[]},"open":[[1798136260.344077,11,1798136260.344077,739974,false,null,1,0.4940279,null,null,false,null,null,[0.5993,0.2566],null,null,0,null]],"closed_at":-1e+18,"has_doubted":false}', 11, 11, NULL, false, 'at_risk', '2026-12-24 18:17:40.344077+00', 0, -1.017335575, 'unloaded', 'unloaded', 'unknown', 'its latest reading has no time, or no gas rate', false, NULL, 0, 0, NULL, NULL, false, false, '[]', NULL, false, NULL, 0, false);
INSERT INTO public.well_status VALUES ('Shallow', 3, NULL, false, 'c48c404ea6e1', '{"confirm":2,"screen":{"usual":[84.950539776,1034213.594],"earlier":[],"is_split":false,"lasting_rate":null},"settled":{"latest":null,"latest_flowing":null,"has_moved":false,"status":{"current":"shut_in","alert":0,"spells":{},"votes":[],"uncounted":[],"voted_at":-1e+18,"voted_on":0},"today":{"samples":[],"is_sub_daily":false},"reviewer":{"tracker":{"baseline":{"ages":[],"rates":[],"pressures":[],"critical_rates":[],"recent":null,"lasting":null,"before_flush":null,"flush_ends":0.0,"decline":0.0,"pressure_decline":0.0,"scatter":0.0,"days_since_fit":0},"slump":null,"previous":null,"flowed":null,"age":0,"low":[],"rates":[],"hours":[],"swings":[],"last_step":0.0,"is_cycling":false},"casing":{"days":[],"weeks":[],"usual":null,"days_up":0},"own":{"slumps":[],"bound":null,"steady_days":0,"steady_ratios":[],"learned":null},"losses":[],"last_slump":null},"verdict":null,"flowing_verdict":null,"is_slumping":false,"recent":[]},"open":[[1704067200.0,5,1704067200.0,738886,true,null,2,1.0,84.950539776,1034213.594,false,7588.023,7588.023,[0.5993,0.2566],null,null,965009650030,null]],"closed_at":-1e+18,"has_doubted":false}', 5, 5, NULL, false, 'loaded', '2024-01-01 00:00:00+00', 0, 6.408551209, 'unloaded', 'unloaded', 'unknown', 'too few days on this completion', false, NULL, 0, 0, 7588.023, NULL, false, false, '[84.951]', NULL, false, 1704067200, 0, false);
INSERT INTO public.well_status VALUES ('Łódź 1', 6, NULL, false, 'c48c404ea6e1', '{"confirm":2,"screen":{"usual":[56633.693184,1034213.594],"earlier":[[26901.004262,1034213.594]],"is_split":false,"lasting_rate":26901.004262},"settled":{"latest":[1704067200.0,7,1704067200.0,738886,true,"North",1,0.3265854,26901.004262,1034213.594,false,23970.93,23970.93,[0.5993,0.2566],null,null,3019030192438,null],"latest_flowing":[1704067200.0,7,1704067200.0,738886,true,"North",1,0.3265854,26901.004262,1034213.594,false,23970.93,23970.93,[0.5993,0.2566],null,null,3019030192438,null],"has_moved":false,"status":{"current":"at_risk","alert":0,"spells":{"at_risk":{"stamp":1704067200.0,"day":738886,"days_missed":0}},"votes":[1],"uncounted":[],"voted_at":1704067200.0,"voted_on":738886},"today":{"samples":[[1704067200.0,7,1704067200.0,738886,true,"North",1,0.3265854,26901.004262,1034213.594,false,23970.93,23970.93,[0.5993,0.2566],null,null,3019030192438,null]],"is_sub_daily":false},"reviewer":{"tracker":{"baseline":{"ages":[],"rates":[],"pressures":[],"critical_rates":[],"recent":null,"lasting":null,"before_flush":null,"flush_ends":0.0,"decline":0.0,"pressure_decline":0.0,"scatter":0.0,"days_since_fit":0},"slump":null,"previous":null,"flowed":null,"age":0,"low":[],"rates":[],"hours":[],"swings":[],"last_step":0.0,"is_cycling":false},"casing":{"days":[],"weeks":[],"usual":null,"days_up":0},"own":{"slumps":[],"bound":null,"steady_days":0,"steady_ratios":[],"learned":null},"losses":[],"last_slump":null},"verdict":null,"flowing_verdict":null,"is_slumping":false,"recent":[]},"open":[[1704240000.0,3,1704240000.0,738888,true,"North",null,null,0.0,1034213.594,false,null,null,[0.0,0.0],null,null,3019030192438,null],[1704868200.0,8,1704868200.0,738895,true,"North",2,0.894533,11326.738637,1034213.594,false,23970.93,23970.93,[0.5993,0.2566],null,null,3019030192438,null]],"closed_at":1704412800.0,"has_doubted":false}', 8, 8, 'North', false, 'loaded', '2024-01-10 06:30:00+00', 0, 13.306627246, 'at_risk', 'at_risk', 'unknown', 'too few days on this completion', false, NULL, 0, 0, 23970.93, NULL, false, false, '[26901.004,0.0,11326.739]', NULL, false, 1704868200, 172800, false);
INSERT INTO public.well_versions VALUES (1, 'Shallow', '2026-12-24 18:17:40.457366+00', NULL, NULL, '[{"tubing_id":0.0254,"tubing_depth":30.48,"top_perforation":33.528}]', NULL);
INSERT INTO public.wells VALUES ('Łódź 1', 'North', NULL, false, '[{"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4,"top_perforation":2499.36}]');
INSERT INTO public.wells VALUES ('Shallow', NULL, NULL, false, '[{"tubing_id":0.03505199999999999,"tubing_depth":30.48,"top_perforation":33.528}]');
SELECT pg_catalog.setval('public.api_keys_id_seq', 1, false);
SELECT pg_catalog.setval('public.calibrations_id_seq', 1, false);
SELECT pg_catalog.setval('public.deliveries_id_seq', 1, false);
SELECT pg_catalog.setval('public.events_id_seq', 2, true);
SELECT pg_catalog.setval('public.observations_id_seq', 1, false);
SELECT pg_catalog.setval('public.runs_id_seq', 1, true);
SELECT pg_catalog.setval('public.snoozes_id_seq', 1, false);
SELECT pg_catalog.setval('public.well_actions_id_seq', 1, false);
SELECT pg_catalog.setval('public.well_versions_id_seq', 1, true);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_digest_key UNIQUE (digest);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.calibrations
    ADD CONSTRAINT calibrations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.file_answers
    ADD CONSTRAINT file_answers_pkey PRIMARY KEY (layout);
ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.liqload_version
    ADD CONSTRAINT liqload_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.observations
    ADD CONSTRAINT observations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.predictions
    ADD CONSTRAINT predictions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.readings
    ADD CONSTRAINT readings_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.run_rows
    ADD CONSTRAINT run_rows_pkey PRIMARY KEY (run_id, "row");
ALTER TABLE ONLY public.run_uploads
    ADD CONSTRAINT run_uploads_pkey PRIMARY KEY (run_id, role, part);
ALTER TABLE ONLY public.run_wells
    ADD CONSTRAINT run_wells_pkey PRIMARY KEY (well, run_id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.snoozes
    ADD CONSTRAINT snoozes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.source_files
    ADD CONSTRAINT source_files_pkey PRIMARY KEY (source, name);
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.surveys
    ADD CONSTRAINT surveys_pkey PRIMARY KEY (well);
ALTER TABLE ONLY public.webhook_cursors
    ADD CONSTRAINT webhook_cursors_pkey PRIMARY KEY (webhook);
ALTER TABLE ONLY public.well_actions
    ADD CONSTRAINT well_actions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.well_names
    ADD CONSTRAINT well_names_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.well_statements
    ADD CONSTRAINT well_statements_pkey PRIMARY KEY (name, part, source);
ALTER TABLE ONLY public.well_status
    ADD CONSTRAINT well_status_pkey PRIMARY KEY (well);
ALTER TABLE ONLY public.well_versions
    ADD CONSTRAINT well_versions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.wells
    ADD CONSTRAINT wells_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);
CREATE INDEX deliveries_by_due ON public.deliveries USING btree (webhook, due_at);
CREATE INDEX deliveries_by_event ON public.deliveries USING btree (event_id);
CREATE INDEX events_by_currency ON public.events USING btree (is_current, created_at);
CREATE INDEX events_by_well ON public.events USING btree (well, id);
CREATE INDEX observations_by_well ON public.observations USING btree (well, as_of);
CREATE INDEX predictions_by_run ON public.predictions USING btree (run_id, "row");
CREATE INDEX predictions_by_time ON public.predictions USING btree (as_of);
CREATE INDEX predictions_by_well ON public.predictions USING btree (well, as_of);
CREATE INDEX readings_by_run ON public.readings USING btree (run_id);
CREATE INDEX readings_by_well ON public.readings USING btree (well, slot);
CREATE INDEX readings_set_aside ON public.readings USING btree (well) WHERE (reason IS NOT NULL);
CREATE INDEX run_rows_by_reading ON public.run_rows USING btree (reading_id) WHERE (reading_id IS NOT NULL);
CREATE INDEX runs_by_digest ON public.runs USING btree (digest);
CREATE INDEX runs_by_state ON public.runs USING btree (state);
CREATE INDEX snoozes_by_well ON public.snoozes USING btree (well);
CREATE INDEX well_actions_by_well ON public.well_actions USING btree (well);
CREATE INDEX well_names_by_folded ON public.well_names USING btree (folded);
CREATE INDEX well_status_by_due ON public.well_status USING btree (due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX well_status_by_priority ON public.well_status USING btree (priority, well);
CREATE INDEX well_versions_by_well ON public.well_versions USING btree (well);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_event_id_fkey FOREIGN KEY (event_id) REFERENCES public.events(id);
ALTER TABLE ONLY public.run_rows
    ADD CONSTRAINT run_rows_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id);
ALTER TABLE ONLY public.run_uploads
    ADD CONSTRAINT run_uploads_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_key_id_fkey FOREIGN KEY (key_id) REFERENCES public.api_keys(id);
ALTER TABLE ONLY public.source_files
    ADD CONSTRAINT source_files_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id);
ALTER TABLE ONLY public.surveys
    ADD CONSTRAINT surveys_well_fkey FOREIGN KEY (well) REFERENCES public.wells(name);
