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
    due_at timestamp with time zone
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
    created_at timestamp with time zone NOT NULL
);
CREATE SEQUENCE public.events_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.events_id_seq OWNED BY public.events.id;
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
    created_at timestamp with time zone NOT NULL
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
    slot bigint,
    fingerprint bigint NOT NULL,
    superseded_by bigint,
    created_at timestamp with time zone NOT NULL,
    flags json NOT NULL,
    methods json NOT NULL,
    inputs json NOT NULL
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
CREATE VIEW public.prediction_results AS
 SELECT predictions.id,
    predictions.well,
        CASE
            WHEN (predictions.time_kind <> 'none'::text) THEN predictions.as_of
            ELSE NULL::timestamp with time zone
        END AS "time",
    (predictions.time_kind = 'date'::text) AS time_is_date,
    predictions.status,
    predictions.probability_loaded,
    predictions.at_risk,
    predictions.rate_ratio,
    predictions.gas_rate_sm3_d,
    (predictions.gas_rate_sm3_d / (28.316846592)::double precision) AS gas_rate_mscf_d,
    predictions.critical_rate_sm3_d,
    (predictions.critical_rate_sm3_d / (28.316846592)::double precision) AS critical_rate_mscf_d,
    predictions.methods_loaded,
    predictions.methods_disagree,
    predictions.field,
    (predictions.superseded_by IS NULL) AS is_current,
    predictions.decided_by,
    predictions.bottomhole_pressure_pa,
    (predictions.methods #>> '{turner,status}'::text[]) AS turner_status,
    (predictions.methods #>> '{coleman,status}'::text[]) AS coleman_status,
    (predictions.methods #>> '{li,status}'::text[]) AS li_status,
    (predictions.methods #>> '{belfroid,status}'::text[]) AS belfroid_status,
    (predictions.methods #>> '{wallis,status}'::text[]) AS wallis_status,
    (predictions.methods #>> '{barnea,status}'::text[]) AS barnea_status,
    (predictions.methods #>> '{barnea_fore,status}'::text[]) AS barnea_fore_status,
    (predictions.methods #>> '{classifier,status}'::text[]) AS classifier_status,
    ((predictions.methods #>> '{turner,critical_velocity_m_s}'::text[]))::double precision AS turner_critical_velocity_m_s,
    ((predictions.methods #>> '{turner,critical_rate_sm3_d}'::text[]))::double precision AS turner_critical_rate_sm3_d,
    ((predictions.methods #>> '{turner,controlling_depth_m}'::text[]))::double precision AS turner_controlling_depth_m,
    ((predictions.methods #>> '{coleman,critical_velocity_m_s}'::text[]))::double precision AS coleman_critical_velocity_m_s,
    ((predictions.methods #>> '{coleman,critical_rate_sm3_d}'::text[]))::double precision AS coleman_critical_rate_sm3_d,
    ((predictions.methods #>> '{coleman,controlling_depth_m}'::text[]))::double precision AS coleman_controlling_depth_m,
    ((predictions.methods #>> '{li,critical_velocity_m_s}'::text[]))::double precision AS li_critical_velocity_m_s,
    ((predictions.methods #>> '{li,critical_rate_sm3_d}'::text[]))::double precision AS li_critical_rate_sm3_d,
    ((predictions.methods #>> '{li,controlling_depth_m}'::text[]))::double precision AS li_controlling_depth_m,
    ((predictions.methods #>> '{belfroid,critical_velocity_m_s}'::text[]))::double precision AS belfroid_critical_velocity_m_s,
    ((predictions.methods #>> '{belfroid,critical_rate_sm3_d}'::text[]))::double precision AS belfroid_critical_rate_sm3_d,
    ((predictions.methods #>> '{belfroid,controlling_depth_m}'::text[]))::double precision AS belfroid_controlling_depth_m,
    ((predictions.methods #>> '{wallis,critical_velocity_m_s}'::text[]))::double precision AS wallis_critical_velocity_m_s,
    ((predictions.methods #>> '{wallis,critical_rate_sm3_d}'::text[]))::double precision AS wallis_critical_rate_sm3_d,
    ((predictions.methods #>> '{wallis,controlling_depth_m}'::text[]))::double precision AS wallis_controlling_depth_m,
    ((predictions.methods #>> '{barnea,critical_velocity_m_s}'::text[]))::double precision AS barnea_critical_velocity_m_s,
    ((predictions.methods #>> '{barnea,critical_rate_sm3_d}'::text[]))::double precision AS barnea_critical_rate_sm3_d,
    ((predictions.methods #>> '{barnea,controlling_depth_m}'::text[]))::double precision AS barnea_controlling_depth_m,
    ((predictions.methods #>> '{barnea_fore,critical_velocity_m_s}'::text[]))::double precision AS barnea_fore_critical_velocity_m_s,
    ((predictions.methods #>> '{barnea_fore,critical_rate_sm3_d}'::text[]))::double precision AS barnea_fore_critical_rate_sm3_d,
    ((predictions.methods #>> '{barnea_fore,controlling_depth_m}'::text[]))::double precision AS barnea_fore_controlling_depth_m,
    ((predictions.methods #>> '{classifier,critical_velocity_m_s}'::text[]))::double precision AS classifier_critical_velocity_m_s,
    ((predictions.methods #>> '{classifier,critical_rate_sm3_d}'::text[]))::double precision AS classifier_critical_rate_sm3_d,
    ((predictions.methods #>> '{classifier,controlling_depth_m}'::text[]))::double precision AS classifier_controlling_depth_m,
    ((predictions.inputs #>> '{reading,water_rate}'::text[]))::double precision AS water_rate_m3_d,
    ((predictions.inputs #>> '{reading,condensate_rate}'::text[]))::double precision AS condensate_rate_m3_d,
    ((predictions.inputs #>> '{reading,tubing_pressure}'::text[]))::double precision AS tubing_pressure_pa,
    ((predictions.inputs #>> '{reading,casing_pressure}'::text[]))::double precision AS casing_pressure_pa,
    ((predictions.inputs #>> '{reading,wellhead_pressure}'::text[]))::double precision AS wellhead_pressure_pa,
    (predictions.flags)::text AS flags,
    (predictions.inputs)::text AS inputs,
    predictions.model_version,
    predictions.calibration,
    predictions.run_id,
    predictions.created_at
   FROM public.predictions;
CREATE TABLE public.run_rows (
    run_id bigint NOT NULL,
    "row" integer NOT NULL,
    prediction_id bigint,
    well text,
    "time" text,
    reason text
);
CREATE TABLE public.run_uploads (
    run_id bigint NOT NULL,
    role text NOT NULL,
    part integer NOT NULL,
    name text NOT NULL,
    content bytea NOT NULL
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
    updated_at timestamp with time zone NOT NULL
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
    watermark timestamp with time zone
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
    event_id bigint NOT NULL
);
CREATE TABLE public.well_status (
    well text NOT NULL,
    prediction_id bigint NOT NULL,
    flowing_prediction_id bigint,
    field text,
    standing text NOT NULL,
    since timestamp with time zone NOT NULL,
    days_in_state integer NOT NULL,
    priority double precision NOT NULL,
    alert_state text NOT NULL,
    announced_state text NOT NULL,
    memory json NOT NULL
);
CREATE TABLE public.wells (
    name text NOT NULL,
    folded_name text NOT NULL,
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
    s.prediction_id
   FROM ((public.well_status s
     JOIN public.predictions p ON ((p.id = s.prediction_id)))
     LEFT JOIN public.wells w ON ((w.name = s.well)))
  WHERE (w.retired IS NOT TRUE);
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
INSERT INTO public.events VALUES (1, 'msg_a861b4c9436a45c4aa2219a73d32f408', 'well.loaded', '{"well":"Case-1","field":"North","state":"loaded","previous_state":"unloaded","prediction_id":3,"probability_loaded":0.9982565,"rate_ratio":0.4725198,"gas_rate_sm3_d":11326.738637,"critical_rate_sm3_d":23970.93,"time":"2024-01-03"}', '2026-12-21 09:46:25.702627+00');
INSERT INTO public.liqload_version VALUES ('0002');
INSERT INTO public.observations VALUES (1, 'Case-1', '2024-01-02 00:00:00+00', 'date', 'loaded', NULL, '2026-12-21 09:46:25.917347+00');
INSERT INTO public.predictions VALUES (1, 'Case-1', 'North', '2024-01-01 00:00:00+00', 'date', 'loaded', 0.9982565, false, 0.4725198, 11326.738637, 23970.93, 7, true, 'classifier', 4.401577, 2938190, 'loaded', 106462.7, '2c51d91423f1', NULL, 1, 1, 6499310418161286380, 4665347482753155913, NULL, '2026-12-21 09:46:25.685507+00', '["assumed_flow_path","assumed_vertical","assumed_water_gravity"]', '{"turner":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.595429,"critical_rate_sm3_d":21669.78,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.645354,"critical_rate_sm3_d":9916.61,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"wallis":{"status":"loaded","critical_velocity_m_s":5.909059,"critical_rate_sm3_d":35614.11,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":6.998299,"critical_rate_sm3_d":42179.0,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.378643,"critical_rate_sm3_d":38444.31,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.9982565,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO public.predictions VALUES (2, 'Case-1', 'North', '2024-01-02 00:00:00+00', 'date', 'loaded', 0.9982565, false, 0.4725198, 11326.738637, 23970.93, 7, true, 'classifier', 4.401577, 2938190, 'loaded', 106462.7, '2c51d91423f1', NULL, 1, 2, 6499321408270346051, 4665347482753155913, NULL, '2026-12-21 09:46:25.685507+00', '["assumed_flow_path","assumed_vertical","assumed_water_gravity"]', '{"turner":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.595429,"critical_rate_sm3_d":21669.78,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.645354,"critical_rate_sm3_d":9916.61,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"wallis":{"status":"loaded","critical_velocity_m_s":5.909059,"critical_rate_sm3_d":35614.11,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":6.998299,"critical_rate_sm3_d":42179.0,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.378643,"critical_rate_sm3_d":38444.31,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.9982565,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO public.predictions VALUES (3, 'Case-1', 'North', '2024-01-03 00:00:00+00', 'date', 'loaded', 0.9982565, false, 0.4725198, 11326.738637, 23970.93, 7, true, 'classifier', 4.401577, 2938190, 'loaded', 106462.7, '2c51d91423f1', NULL, 1, 3, 6499328770621688940, 4665347482753155913, 8, '2026-12-21 09:46:25.685507+00', '["assumed_flow_path","assumed_vertical","assumed_water_gravity"]', '{"turner":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.595429,"critical_rate_sm3_d":21669.78,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.645354,"critical_rate_sm3_d":9916.61,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"wallis":{"status":"loaded","critical_velocity_m_s":5.909059,"critical_rate_sm3_d":35614.11,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":6.998299,"critical_rate_sm3_d":42179.0,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.378643,"critical_rate_sm3_d":38444.31,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.9982565,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO public.predictions VALUES (6, 'CASE-1', 'North', '2024-01-01 00:00:00+00', 'date', 'unloaded', 2.674522e-08, false, 4.038656, 56633.693184, 14022.9, 0, false, 'classifier', 37.62056, 4046554, 'loaded', 125483, '2c51d91423f1', NULL, 2, 4, 6499314567292048039, 2436420531718874734, NULL, '2026-12-21 09:46:25.76737+00', '["assumed_flow_path","assumed_vertical","assumed_water_gravity"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":3.596062,"critical_rate_sm3_d":18184.38,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":2.996535,"critical_rate_sm3_d":15152.72,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.371287,"critical_rate_sm3_d":6934.249,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":3.596062,"critical_rate_sm3_d":18184.38,"controlling_depth_m":2438.4},"wallis":{"status":"unloaded","critical_velocity_m_s":4.29884,"critical_rate_sm3_d":21738.15,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":5.41898,"critical_rate_sm3_d":27402.41,"controlling_depth_m":2438.4,"film_thickness_m":0.0002001098,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":4.882117,"critical_rate_sm3_d":24687.63,"controlling_depth_m":2438.4,"film_thickness_m":0.0002001098,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":14022.9,"controlling_depth_m":0.0,"probability_loaded":2.674522e-8,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.0474218,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO public.predictions VALUES (7, 'CASE-1', 'North', '2024-01-02 00:00:00+00', 'date', 'unloaded', 2.674522e-08, false, 4.038656, 56633.693184, 14022.9, 0, false, 'classifier', 37.62056, 4046554, 'loaded', 125483, '2c51d91423f1', NULL, 2, 5, 6499323247635840009, 2436420531718874734, NULL, '2026-12-21 09:46:25.76737+00', '["assumed_flow_path","assumed_vertical","assumed_water_gravity"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":3.596062,"critical_rate_sm3_d":18184.38,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":2.996535,"critical_rate_sm3_d":15152.72,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.371287,"critical_rate_sm3_d":6934.249,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":3.596062,"critical_rate_sm3_d":18184.38,"controlling_depth_m":2438.4},"wallis":{"status":"unloaded","critical_velocity_m_s":4.29884,"critical_rate_sm3_d":21738.15,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":5.41898,"critical_rate_sm3_d":27402.41,"controlling_depth_m":2438.4,"film_thickness_m":0.0002001098,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":4.882117,"critical_rate_sm3_d":24687.63,"controlling_depth_m":2438.4,"film_thickness_m":0.0002001098,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":14022.9,"controlling_depth_m":0.0,"probability_loaded":2.674522e-8,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.0474218,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO public.predictions VALUES (4, 'CASE-1', 'North', '2024-01-01 00:00:00+00', 'date', 'unloaded', 4.271747e-07, false, 3.537038, 56633.693184, 16011.61, 0, false, 'classifier', 32.94792, 3507724, 'loaded', 116588.7, '2c51d91423f1', NULL, 1, 4, 6499314567292048039, 8624638155981023620, 6, '2026-12-21 09:46:25.685507+00', '["assumed_flow_path","assumed_vertical","assumed_water_gravity"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":3.878914,"critical_rate_sm3_d":19282.84,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":3.232231,"critical_rate_sm3_d":16068.05,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.479146,"critical_rate_sm3_d":7353.126,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":3.878914,"critical_rate_sm3_d":19282.84,"controlling_depth_m":2438.4},"wallis":{"status":"unloaded","critical_velocity_m_s":4.797475,"critical_rate_sm3_d":23849.18,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":5.94903,"critical_rate_sm3_d":29573.79,"controlling_depth_m":2438.4,"film_thickness_m":0.0001953627,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":5.387519,"critical_rate_sm3_d":26782.41,"controlling_depth_m":2438.4,"film_thickness_m":0.0001953627,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":16011.61,"controlling_depth_m":0.0,"probability_loaded":4.271747e-7,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.050673,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO public.predictions VALUES (5, 'CASE-1', 'North', '2024-01-02 00:00:00+00', 'date', 'unloaded', 4.271747e-07, false, 3.537038, 56633.693184, 16011.61, 0, false, 'classifier', 32.94792, 3507724, 'loaded', 116588.7, '2c51d91423f1', NULL, 1, 5, 6499323247635840009, 8624638155981023620, 7, '2026-12-21 09:46:25.685507+00', '["assumed_flow_path","assumed_vertical","assumed_water_gravity"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":3.878914,"critical_rate_sm3_d":19282.84,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":3.232231,"critical_rate_sm3_d":16068.05,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.479146,"critical_rate_sm3_d":7353.126,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":3.878914,"critical_rate_sm3_d":19282.84,"controlling_depth_m":2438.4},"wallis":{"status":"unloaded","critical_velocity_m_s":4.797475,"critical_rate_sm3_d":23849.18,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":5.94903,"critical_rate_sm3_d":29573.79,"controlling_depth_m":2438.4,"film_thickness_m":0.0001953627,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":5.387519,"critical_rate_sm3_d":26782.41,"controlling_depth_m":2438.4,"film_thickness_m":0.0001953627,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":16011.61,"controlling_depth_m":0.0,"probability_loaded":4.271747e-7,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.050673,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO public.predictions VALUES (8, 'Case-1', 'North', '2024-01-03 00:00:00+00', 'date', 'loaded', 0.9930962, false, 0.5315847, 12742.580966, 23970.93, 7, true, 'classifier', 4.951774, 2776598, 'loaded', 103425.6, '2c51d91423f1', NULL, 3, 1, 6499328770621688940, -1230473508107190133, NULL, '2026-12-21 09:46:25.811467+00', '["assumed_flow_path","assumed_vertical","assumed_water_gravity"]', '{"turner":{"status":"loaded","critical_velocity_m_s":4.44183,"critical_rate_sm3_d":25273.77,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.701299,"critical_rate_sm3_d":21060.19,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.693803,"critical_rate_sm3_d":9637.649,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":4.44183,"critical_rate_sm3_d":25273.77,"controlling_depth_m":2438.4},"wallis":{"status":"loaded","critical_velocity_m_s":6.084537,"critical_rate_sm3_d":34620.68,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":7.184511,"critical_rate_sm3_d":40879.47,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820075,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.565973,"critical_rate_sm3_d":37360.03,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820075,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.9930962,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}', '{"reading":{"gas_rate":12742.580966,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO public.predictions VALUES (9, 'c2', NULL, '2024-01-01 06:00:00+00', 'instant', 'unloaded', 0.3131803, true, 1.133085, 26901.004262, 23741.38, 1, true, 'classifier', 10.65762, NULL, NULL, NULL, '2c51d91423f1', NULL, NULL, 1, 6499318543708134041, 7913544307722123858, NULL, '2026-12-21 09:46:25.835689+00', '["assumed_flow_path","assumed_gas_gravity","assumed_wellhead_temperature","wellhead_only"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"coleman":{"status":"unloaded","critical_velocity_m_s":5.569828,"critical_rate_sm3_d":14058.86,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":2.548887,"critical_rate_sm3_d":6433.67,"controlling_depth_m":0.0},"belfroid":{"status":"unloaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"wallis":{"status":"unloaded","critical_velocity_m_s":9.177042,"critical_rate_sm3_d":23163.86,"controlling_depth_m":0.0},"barnea":{"status":"loaded","critical_velocity_m_s":11.22912,"critical_rate_sm3_d":28343.53,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":10.25857,"critical_rate_sm3_d":25893.77,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":23741.38,"controlling_depth_m":0.0,"probability_loaded":0.3131803,"critical_velocity_low_m_s":6.166954,"critical_velocity_high_m_s":14.3458}}', '{"reading":{"gas_rate":26901.004262,"tubing_id":0.0620014,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":null}');
INSERT INTO public.predictions VALUES (10, 'C2', NULL, '2024-01-01 06:00:00+00', 'instant', 'unloaded', 0.3131803, true, 1.133085, 26901.004262, 23741.38, 1, true, 'classifier', 10.65762, NULL, NULL, NULL, '2c51d91423f1', NULL, NULL, 1, 6499315206544543474, 7913544307722123858, NULL, '2026-12-21 09:46:25.853479+00', '["assumed_flow_path","assumed_gas_gravity","assumed_wellhead_temperature","wellhead_only"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"coleman":{"status":"unloaded","critical_velocity_m_s":5.569828,"critical_rate_sm3_d":14058.86,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":2.548887,"critical_rate_sm3_d":6433.67,"controlling_depth_m":0.0},"belfroid":{"status":"unloaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"wallis":{"status":"unloaded","critical_velocity_m_s":9.177042,"critical_rate_sm3_d":23163.86,"controlling_depth_m":0.0},"barnea":{"status":"loaded","critical_velocity_m_s":11.22912,"critical_rate_sm3_d":28343.53,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":10.25857,"critical_rate_sm3_d":25893.77,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":23741.38,"controlling_depth_m":0.0,"probability_loaded":0.3131803,"critical_velocity_low_m_s":6.166954,"critical_velocity_high_m_s":14.3458}}', '{"reading":{"gas_rate":26901.004262,"tubing_id":0.0620014,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":null}');
INSERT INTO public.predictions VALUES (11, NULL, NULL, '2026-12-21 09:46:25.865272+00', 'none', 'loaded', 0.7314014, false, 0.8535441, NULL, NULL, 4, true, 'classifier', 20, NULL, NULL, NULL, '2c51d91423f1', NULL, NULL, 1, NULL, 5436981830739715738, NULL, '2026-12-21 09:46:25.867408+00', '[]', '{"turner":{"status":"unloaded","critical_velocity_m_s":16.65159},"coleman":{"status":"unloaded","critical_velocity_m_s":13.87548},"li":{"status":"unloaded","critical_velocity_m_s":6.349753},"belfroid":{"status":"unloaded","critical_velocity_m_s":16.65159},"wallis":{"status":"loaded","critical_velocity_m_s":24.93943},"barnea":{"status":"loaded","critical_velocity_m_s":29.50094,"film_thickness_m":0.0004459228,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":28.42555,"film_thickness_m":0.0004459228,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":23.43171,"probability_loaded":0.7314014,"critical_velocity_low_m_s":15.36303,"critical_velocity_high_m_s":35.73807}}', '{"conditions":{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.01}}');
INSERT INTO public.predictions VALUES (12, NULL, NULL, '2026-12-21 09:46:25.894268+00', 'none', 'unloaded', 0.05012207, false, 1.524738, 25485.161933, 16714.45, 0, false, 'classifier', 13.67018, NULL, NULL, NULL, '2c51d91423f1', NULL, 4, 1, -7044032276537792718, -6570381569217162408, NULL, '2026-12-21 09:46:25.896545+00', '["assumed_atmospheric_pressure","assumed_flow_path","assumed_gas_gravity","assumed_liquid_is_water","assumed_no_water","assumed_wellhead_temperature","no_liquid_film","wellhead_only"]', '{"turner":{"status":"unloaded","critical_velocity_m_s":6.371338,"critical_rate_sm3_d":11878.01,"controlling_depth_m":0.0},"coleman":{"status":"unloaded","critical_velocity_m_s":5.309125,"critical_rate_sm3_d":9897.741,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":2.429583,"critical_rate_sm3_d":4529.444,"controlling_depth_m":0.0},"belfroid":{"status":"unloaded","critical_velocity_m_s":6.371338,"critical_rate_sm3_d":11878.01,"controlling_depth_m":0.0},"wallis":{"status":"unloaded","critical_velocity_m_s":7.916558,"critical_rate_sm3_d":14758.75,"controlling_depth_m":0.0},"barnea":{"status":"unloaded","critical_velocity_m_s":0.0,"critical_rate_sm3_d":0.0,"controlling_depth_m":0.0,"film_thickness_m":0.0,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":0.0,"critical_rate_sm3_d":0.0,"controlling_depth_m":0.0,"film_thickness_m":0.0,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":8.965592,"critical_rate_sm3_d":16714.45,"controlling_depth_m":0.0,"probability_loaded":0.05012207,"critical_velocity_low_m_s":5.878302,"critical_velocity_high_m_s":13.67433}}', '{"reading":{"gas_rate":25485.161933,"tubing_id":0.0508,"tubing_pressure":1135538.9472},"well":null}');
INSERT INTO public.run_rows VALUES (1, 6, NULL, 'nowhere', '2024-01-01', 'unknown well ''nowhere'': add it to the wells, or give tubing_id with the reading');
INSERT INTO public.run_rows VALUES (2, 6, NULL, 'nowhere', '2024-01-01', 'unknown well ''nowhere'': add it to the wells, or give tubing_id with the reading');
INSERT INTO public.run_rows VALUES (2, 1, 1, NULL, NULL, NULL);
INSERT INTO public.run_rows VALUES (2, 2, 2, NULL, NULL, NULL);
INSERT INTO public.run_rows VALUES (2, 3, 3, NULL, NULL, NULL);
INSERT INTO public.runs VALUES (4, 'upload', NULL, 'daily.csv', 'succeeded', 1, 'd301512f88eb823a81307b7658e56a8922168ed7e93d9b158d349bc10ed3c4d3', '{}', 'reading', 1, 1, 1, 0, 0, 1, '{"daily.csv":{"columns":[{"header":"Gas (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"THP (psig)","read_as":"tubing_pressure","unit":"psig"},{"header":"Tubing ID (in)","read_as":"tubing_id","unit":"in"}],"ignored":[],"inferred":{"encoding":"utf-8","separator":"comma"}}}', NULL, '2026-12-21 09:46:25.878563+00', '2026-12-21 09:46:25.898988+00');
INSERT INTO public.runs VALUES (1, 'upload', NULL, 'daily.csv', 'succeeded', 1, '161b5055c2dd5ad69af1b117f470db5dc6a41c196cb149e657ea5f4ae49c9e0e', '{}', 'reading', 6, 6, 5, 0, 1, 5, '{"daily.csv":{"columns":[{"header":"Well","read_as":"well","unit":null},{"header":"Date","read_as":"time","unit":null},{"header":"Gas rate (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"Water rate (bbl/d)","read_as":"water_rate","unit":"bbl/d"},{"header":"Tubing pressure (psia)","read_as":"tubing_pressure","unit":"psia"}],"ignored":["Old ID (in)"],"inferred":{"encoding":"utf-8","separator":"comma"}}}', NULL, '2026-12-21 09:46:25.648136+00', '2026-12-21 09:46:25.693369+00');
INSERT INTO public.runs VALUES (2, 'upload', NULL, 'daily.csv', 'succeeded', 1, '161b5055c2dd5ad69af1b117f470db5dc6a41c196cb149e657ea5f4ae49c9e0e', '{}', 'reading', 6, 6, 5, 0, 1, 2, '{"daily.csv":{"columns":[{"header":"Well","read_as":"well","unit":null},{"header":"Date","read_as":"time","unit":null},{"header":"Gas rate (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"Water rate (bbl/d)","read_as":"water_rate","unit":"bbl/d"},{"header":"Tubing pressure (psia)","read_as":"tubing_pressure","unit":"psia"}],"ignored":["Old ID (in)"],"inferred":{"encoding":"utf-8","separator":"comma"}}}', NULL, '2026-12-21 09:46:25.739872+00', '2026-12-21 09:46:25.775936+00');
INSERT INTO public.runs VALUES (3, 'upload', NULL, 'daily.csv', 'succeeded', 1, '795ac9c40ac50f4abf57197a43a8c2dbf17627ff99edd20a0bfc8e4a03f473e9', '{}', 'reading', 1, 1, 1, 0, 0, 1, '{"daily.csv":{"columns":[{"header":"Well","read_as":"well","unit":null},{"header":"Date","read_as":"time","unit":null},{"header":"Gas rate (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"Water rate (bbl/d)","read_as":"water_rate","unit":"bbl/d"},{"header":"Tubing pressure (psia)","read_as":"tubing_pressure","unit":"psia"}],"ignored":["Old ID (in)"],"inferred":{"encoding":"utf-8","separator":"comma"}}}', NULL, '2026-12-21 09:46:25.792009+00', '2026-12-21 09:46:25.815123+00');
INSERT INTO public.well_status VALUES ('CASE-1', 7, 7, 'North', 'unloaded', '2024-01-01 00:00:00+00', 1, -899.7889929171564, 'unloaded', 'unloaded', '{"time":1704153600.0,"prediction_id":7,"flowing_prediction_id":7,"field_name":"North","at_stake":0.0015146805836185806,"flowing_since":1704067200.0,"shut_in_since":null,"recent":[0,0],"alert":0,"alert_since":0.0}');
INSERT INTO public.well_status VALUES ('Case-1', 8, 8, 'North', 'loaded', '2024-01-01 00:00:00+00', 2, 123.19959750360657, 'loaded', 'loaded', '{"time":1704240000.0,"prediction_id":8,"flowing_prediction_id":8,"field_name":"North","at_stake":12654.608735526928,"flowing_since":1704067200.0,"shut_in_since":null,"recent":[2,2],"alert":2,"alert_since":1704153600.0}');
INSERT INTO public.well_status VALUES ('c2', 9, 9, NULL, 'at_risk', '2024-01-01 06:00:00+00', 0, 122.61404889346097, 'unloaded', 'unloaded', '{"time":1704088800.0,"prediction_id":9,"flowing_prediction_id":9,"field_name":null,"at_stake":8424.864585074438,"flowing_since":1704088800.0,"shut_in_since":null,"recent":[1],"alert":0,"alert_since":0.0}');
INSERT INTO public.well_status VALUES ('C2', 10, 10, NULL, 'at_risk', '2024-01-01 06:00:00+00', 0, 122.61404889346097, 'unloaded', 'unloaded', '{"time":1704088800.0,"prediction_id":10,"flowing_prediction_id":10,"field_name":null,"at_stake":8424.864585074438,"flowing_since":1704088800.0,"shut_in_since":null,"recent":[1],"alert":0,"alert_since":0.0}');
INSERT INTO public.wells VALUES ('Case-1', 'case-1', 'North', NULL, false, '[{"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4,"top_perforation":2499.36}]');
INSERT INTO public.wells VALUES ('CASE-1', 'case-1', 'North', NULL, false, '[{"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"tubing_id":0.0474218,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4,"top_perforation":2499.36}]');
SELECT pg_catalog.setval('public.api_keys_id_seq', 1, false);
SELECT pg_catalog.setval('public.calibrations_id_seq', 1, false);
SELECT pg_catalog.setval('public.deliveries_id_seq', 1, false);
SELECT pg_catalog.setval('public.events_id_seq', 1, true);
SELECT pg_catalog.setval('public.observations_id_seq', 1, true);
SELECT pg_catalog.setval('public.runs_id_seq', 4, true);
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
ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.liqload_version
    ADD CONSTRAINT liqload_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.observations
    ADD CONSTRAINT observations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.observations
    ADD CONSTRAINT one_observation_at_a_time UNIQUE (well, as_of);
ALTER TABLE ONLY public.predictions
    ADD CONSTRAINT predictions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.run_rows
    ADD CONSTRAINT run_rows_pkey PRIMARY KEY (run_id, "row");
ALTER TABLE ONLY public.run_uploads
    ADD CONSTRAINT run_uploads_pkey PRIMARY KEY (run_id, role, part);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.source_files
    ADD CONSTRAINT source_files_pkey PRIMARY KEY (source, name);
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.surveys
    ADD CONSTRAINT surveys_pkey PRIMARY KEY (well);
ALTER TABLE ONLY public.webhook_cursors
    ADD CONSTRAINT webhook_cursors_pkey PRIMARY KEY (webhook);
ALTER TABLE ONLY public.well_status
    ADD CONSTRAINT well_status_pkey PRIMARY KEY (well);
ALTER TABLE ONLY public.wells
    ADD CONSTRAINT wells_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);
CREATE INDEX deliveries_by_due ON public.deliveries USING btree (webhook, due_at);
CREATE INDEX predictions_by_run ON public.predictions USING btree (run_id, "row");
CREATE INDEX predictions_by_slot ON public.predictions USING btree (slot);
CREATE INDEX predictions_by_time ON public.predictions USING btree (as_of);
CREATE INDEX predictions_by_well ON public.predictions USING btree (well, as_of);
CREATE INDEX runs_by_digest ON public.runs USING btree (digest);
CREATE INDEX runs_by_state ON public.runs USING btree (state);
CREATE INDEX wells_by_folded_name ON public.wells USING btree (folded_name);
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
