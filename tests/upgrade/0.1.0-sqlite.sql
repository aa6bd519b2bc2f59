BEGIN TRANSACTION;
CREATE TABLE api_keys (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	scope TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	revoked_at DATETIME, 
	PRIMARY KEY (id), 
	UNIQUE (digest)
);
CREATE TABLE calibrations (
	id INTEGER NOT NULL, 
	field TEXT NOT NULL, 
	active BOOLEAN NOT NULL, 
	replaced INTEGER, 
	model TEXT NOT NULL, 
	report JSON NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
CREATE TABLE deliveries (
	id INTEGER NOT NULL, 
	event_id INTEGER NOT NULL, 
	webhook TEXT NOT NULL, 
	state TEXT NOT NULL, 
	attempts JSON NOT NULL, 
	due_at DATETIME, 
	PRIMARY KEY (id), 
	FOREIGN KEY(event_id) REFERENCES events (id)
);
CREATE TABLE events (
	id INTEGER NOT NULL, 
	message_id TEXT NOT NULL, 
	type TEXT NOT NULL, 
	data JSON NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "events" VALUES(1,'msg_8df37e8e5d1f4098ba31606ab16a30a1','well.loaded','{"well":"Case-1","field":"North","state":"loaded","previous_state":"unloaded","prediction_id":3,"probability_loaded":0.9982565,"rate_ratio":0.4725198,"gas_rate_sm3_d":11326.738637,"critical_rate_sm3_d":23970.93,"time":"2024-01-03"}','2026-12-21 09:46:25.064838');
CREATE TABLE idempotency_keys (
	"key" TEXT NOT NULL, 
	request_digest TEXT NOT NULL, 
	first_id INTEGER NOT NULL, 
	last_id INTEGER NOT NULL, 
	PRIMARY KEY ("key")
);
CREATE TABLE liqload_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT liqload_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "liqload_version" VALUES('0002');
CREATE TABLE observations (
	id INTEGER NOT NULL, 
	well TEXT NOT NULL, 
	as_of DATETIME NOT NULL, 
	time_kind TEXT NOT NULL, 
	observed TEXT NOT NULL, 
	note TEXT, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id), 
	CONSTRAINT one_observation_at_a_time UNIQUE (well, as_of)
);
INSERT INTO "observations" VALUES(1,'Case-1','2024-01-02 00:00:00.000000','date','loaded',NULL,'2026-12-21 09:46:25.210369');
CREATE TABLE predictions (
	id INTEGER NOT NULL, 
	well TEXT, 
	field TEXT, 
	as_of DATETIME NOT NULL, 
	time_kind TEXT NOT NULL, 
	status TEXT NOT NULL, 
	probability_loaded DOUBLE, 
	at_risk BOOLEAN NOT NULL, 
	rate_ratio DOUBLE, 
	gas_rate_sm3_d DOUBLE, 
	critical_rate_sm3_d DOUBLE, 
	methods_loaded INTEGER NOT NULL, 
	methods_disagree BOOLEAN NOT NULL, 
	decided_by TEXT NOT NULL, 
	gas_velocity_m_s DOUBLE, 
	bottomhole_pressure_pa DOUBLE, 
	below_tubing_status TEXT, 
	below_tubing_critical_rate_sm3_d DOUBLE, 
	model_version TEXT NOT NULL, 
	calibration INTEGER, 
	run_id INTEGER, 
	"row" INTEGER, 
	slot BIGINT, 
	fingerprint BIGINT NOT NULL, 
	superseded_by INTEGER, 
	created_at DATETIME NOT NULL, 
	flags JSON NOT NULL, 
	methods JSON NOT NULL, 
	inputs JSON NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "predictions" VALUES(1,'Case-1','North','2024-01-01 00:00:00.000000','date','loaded',0.9982565,0,0.4725198,11326.738637,23970.93,7,1,'classifier',4.401577,2938190.0,'loaded',106462.7,'2c51d91423f1',NULL,1,1,6499310418161286380,4665347482753155913,NULL,'2026-12-21 09:46:25.058074','["assumed_flow_path","assumed_vertical","assumed_water_gravity"]','{"turner":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.595429,"critical_rate_sm3_d":21669.78,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.645354,"critical_rate_sm3_d":9916.61,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"wallis":{"status":"loaded","critical_velocity_m_s":5.909059,"critical_rate_sm3_d":35614.11,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":6.998299,"critical_rate_sm3_d":42179.0,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.378643,"critical_rate_sm3_d":38444.31,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.9982565,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO "predictions" VALUES(2,'Case-1','North','2024-01-02 00:00:00.000000','date','loaded',0.9982565,0,0.4725198,11326.738637,23970.93,7,1,'classifier',4.401577,2938190.0,'loaded',106462.7,'2c51d91423f1',NULL,1,2,6499321408270346051,4665347482753155913,NULL,'2026-12-21 09:46:25.058074','["assumed_flow_path","assumed_vertical","assumed_water_gravity"]','{"turner":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.595429,"critical_rate_sm3_d":21669.78,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.645354,"critical_rate_sm3_d":9916.61,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"wallis":{"status":"loaded","critical_velocity_m_s":5.909059,"critical_rate_sm3_d":35614.11,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":6.998299,"critical_rate_sm3_d":42179.0,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.378643,"critical_rate_sm3_d":38444.31,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.9982565,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO "predictions" VALUES(3,'Case-1','North','2024-01-03 00:00:00.000000','date','loaded',0.9982565,0,0.4725198,11326.738637,23970.93,7,1,'classifier',4.401577,2938190.0,'loaded',106462.7,'2c51d91423f1',NULL,1,3,6499328770621688940,4665347482753155913,8,'2026-12-21 09:46:25.058074','["assumed_flow_path","assumed_vertical","assumed_water_gravity"]','{"turner":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.595429,"critical_rate_sm3_d":21669.78,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.645354,"critical_rate_sm3_d":9916.61,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":4.314778,"critical_rate_sm3_d":26005.32,"controlling_depth_m":2438.4},"wallis":{"status":"loaded","critical_velocity_m_s":5.909059,"critical_rate_sm3_d":35614.11,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":6.998299,"critical_rate_sm3_d":42179.0,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.378643,"critical_rate_sm3_d":38444.31,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820669,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.9982565,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO "predictions" VALUES(4,'CASE-1','North','2024-01-01 00:00:00.000000','date','unloaded',4.271747e-07,0,3.537038,56633.693184,16011.61,0,0,'classifier',32.94792,3507724.0,'loaded',116588.7,'2c51d91423f1',NULL,1,4,6499314567292048039,8624638155981023620,6,'2026-12-21 09:46:25.058074','["assumed_flow_path","assumed_vertical","assumed_water_gravity"]','{"turner":{"status":"unloaded","critical_velocity_m_s":3.878914,"critical_rate_sm3_d":19282.84,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":3.232231,"critical_rate_sm3_d":16068.05,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.479146,"critical_rate_sm3_d":7353.126,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":3.878914,"critical_rate_sm3_d":19282.84,"controlling_depth_m":2438.4},"wallis":{"status":"unloaded","critical_velocity_m_s":4.797475,"critical_rate_sm3_d":23849.18,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":5.94903,"critical_rate_sm3_d":29573.79,"controlling_depth_m":2438.4,"film_thickness_m":0.0001953627,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":5.387519,"critical_rate_sm3_d":26782.41,"controlling_depth_m":2438.4,"film_thickness_m":0.0001953627,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":16011.61,"controlling_depth_m":0.0,"probability_loaded":4.271747e-7,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.050673,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO "predictions" VALUES(5,'CASE-1','North','2024-01-02 00:00:00.000000','date','unloaded',4.271747e-07,0,3.537038,56633.693184,16011.61,0,0,'classifier',32.94792,3507724.0,'loaded',116588.7,'2c51d91423f1',NULL,1,5,6499323247635840009,8624638155981023620,7,'2026-12-21 09:46:25.058074','["assumed_flow_path","assumed_vertical","assumed_water_gravity"]','{"turner":{"status":"unloaded","critical_velocity_m_s":3.878914,"critical_rate_sm3_d":19282.84,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":3.232231,"critical_rate_sm3_d":16068.05,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.479146,"critical_rate_sm3_d":7353.126,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":3.878914,"critical_rate_sm3_d":19282.84,"controlling_depth_m":2438.4},"wallis":{"status":"unloaded","critical_velocity_m_s":4.797475,"critical_rate_sm3_d":23849.18,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":5.94903,"critical_rate_sm3_d":29573.79,"controlling_depth_m":2438.4,"film_thickness_m":0.0001953627,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":5.387519,"critical_rate_sm3_d":26782.41,"controlling_depth_m":2438.4,"film_thickness_m":0.0001953627,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":16011.61,"controlling_depth_m":0.0,"probability_loaded":4.271747e-7,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.050673,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO "predictions" VALUES(6,'CASE-1','North','2024-01-01 00:00:00.000000','date','unloaded',2.674522e-08,0,4.038656,56633.693184,14022.9,0,0,'classifier',37.62056,4046554.0,'loaded',125483.0,'2c51d91423f1',NULL,2,4,6499314567292048039,2436420531718874734,NULL,'2026-12-21 09:46:25.105380','["assumed_flow_path","assumed_vertical","assumed_water_gravity"]','{"turner":{"status":"unloaded","critical_velocity_m_s":3.596062,"critical_rate_sm3_d":18184.38,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":2.996535,"critical_rate_sm3_d":15152.72,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.371287,"critical_rate_sm3_d":6934.249,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":3.596062,"critical_rate_sm3_d":18184.38,"controlling_depth_m":2438.4},"wallis":{"status":"unloaded","critical_velocity_m_s":4.29884,"critical_rate_sm3_d":21738.15,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":5.41898,"critical_rate_sm3_d":27402.41,"controlling_depth_m":2438.4,"film_thickness_m":0.0002001098,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":4.882117,"critical_rate_sm3_d":24687.63,"controlling_depth_m":2438.4,"film_thickness_m":0.0002001098,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":14022.9,"controlling_depth_m":0.0,"probability_loaded":2.674522e-8,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.0474218,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO "predictions" VALUES(7,'CASE-1','North','2024-01-02 00:00:00.000000','date','unloaded',2.674522e-08,0,4.038656,56633.693184,14022.9,0,0,'classifier',37.62056,4046554.0,'loaded',125483.0,'2c51d91423f1',NULL,2,5,6499323247635840009,2436420531718874734,NULL,'2026-12-21 09:46:25.105380','["assumed_flow_path","assumed_vertical","assumed_water_gravity"]','{"turner":{"status":"unloaded","critical_velocity_m_s":3.596062,"critical_rate_sm3_d":18184.38,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":2.996535,"critical_rate_sm3_d":15152.72,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.371287,"critical_rate_sm3_d":6934.249,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":3.596062,"critical_rate_sm3_d":18184.38,"controlling_depth_m":2438.4},"wallis":{"status":"unloaded","critical_velocity_m_s":4.29884,"critical_rate_sm3_d":21738.15,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":5.41898,"critical_rate_sm3_d":27402.41,"controlling_depth_m":2438.4,"film_thickness_m":0.0002001098,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":4.882117,"critical_rate_sm3_d":24687.63,"controlling_depth_m":2438.4,"film_thickness_m":0.0002001098,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":14022.9,"controlling_depth_m":0.0,"probability_loaded":2.674522e-8,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.0474218,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO "predictions" VALUES(8,'Case-1','North','2024-01-03 00:00:00.000000','date','loaded',0.9930962,0,0.5315847,12742.580966,23970.93,7,1,'classifier',4.951774,2776598.0,'loaded',103425.6,'2c51d91423f1',NULL,3,1,6499328770621688940,-1230473508107190133,NULL,'2026-12-21 09:46:25.138831','["assumed_flow_path","assumed_vertical","assumed_water_gravity"]','{"turner":{"status":"loaded","critical_velocity_m_s":4.44183,"critical_rate_sm3_d":25273.77,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.701299,"critical_rate_sm3_d":21060.19,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.693803,"critical_rate_sm3_d":9637.649,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":4.44183,"critical_rate_sm3_d":25273.77,"controlling_depth_m":2438.4},"wallis":{"status":"loaded","critical_velocity_m_s":6.084537,"critical_rate_sm3_d":34620.68,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":7.184511,"critical_rate_sm3_d":40879.47,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820075,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.565973,"critical_rate_sm3_d":37360.03,"controlling_depth_m":2438.4,"film_thickness_m":0.0001820075,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.9930962,"critical_velocity_low_m_s":6.107468,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":12742.580966,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":null}}');
INSERT INTO "predictions" VALUES(9,'c2',NULL,'2024-01-01 06:00:00.000000','instant','unloaded',0.3131803,1,1.133085,26901.004262,23741.38,1,1,'classifier',10.65762,NULL,NULL,NULL,'2c51d91423f1',NULL,NULL,1,6499318543708134041,7913544307722123858,NULL,'2026-12-21 09:46:25.154481','["assumed_flow_path","assumed_gas_gravity","assumed_wellhead_temperature","wellhead_only"]','{"turner":{"status":"unloaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"coleman":{"status":"unloaded","critical_velocity_m_s":5.569828,"critical_rate_sm3_d":14058.86,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":2.548887,"critical_rate_sm3_d":6433.67,"controlling_depth_m":0.0},"belfroid":{"status":"unloaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"wallis":{"status":"unloaded","critical_velocity_m_s":9.177042,"critical_rate_sm3_d":23163.86,"controlling_depth_m":0.0},"barnea":{"status":"loaded","critical_velocity_m_s":11.22912,"critical_rate_sm3_d":28343.53,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":10.25857,"critical_rate_sm3_d":25893.77,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":23741.38,"controlling_depth_m":0.0,"probability_loaded":0.3131803,"critical_velocity_low_m_s":6.166954,"critical_velocity_high_m_s":14.3458}}','{"reading":{"gas_rate":26901.004262,"tubing_id":0.0620014,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":null}');
INSERT INTO "predictions" VALUES(10,'C2',NULL,'2024-01-01 06:00:00.000000','instant','unloaded',0.3131803,1,1.133085,26901.004262,23741.38,1,1,'classifier',10.65762,NULL,NULL,NULL,'2c51d91423f1',NULL,NULL,1,6499315206544543474,7913544307722123858,NULL,'2026-12-21 09:46:25.169459','["assumed_flow_path","assumed_gas_gravity","assumed_wellhead_temperature","wellhead_only"]','{"turner":{"status":"unloaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"coleman":{"status":"unloaded","critical_velocity_m_s":5.569828,"critical_rate_sm3_d":14058.86,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":2.548887,"critical_rate_sm3_d":6433.67,"controlling_depth_m":0.0},"belfroid":{"status":"unloaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"wallis":{"status":"unloaded","critical_velocity_m_s":9.177042,"critical_rate_sm3_d":23163.86,"controlling_depth_m":0.0},"barnea":{"status":"loaded","critical_velocity_m_s":11.22912,"critical_rate_sm3_d":28343.53,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":10.25857,"critical_rate_sm3_d":25893.77,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":23741.38,"controlling_depth_m":0.0,"probability_loaded":0.3131803,"critical_velocity_low_m_s":6.166954,"critical_velocity_high_m_s":14.3458}}','{"reading":{"gas_rate":26901.004262,"tubing_id":0.0620014,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":null}');
INSERT INTO "predictions" VALUES(11,NULL,NULL,'2026-12-21 09:46:25.178462','none','loaded',0.7314014,0,0.8535441,NULL,NULL,4,1,'classifier',20.0,NULL,NULL,NULL,'2c51d91423f1',NULL,NULL,1,NULL,5436981830739715738,NULL,'2026-12-21 09:46:25.179490','[]','{"turner":{"status":"unloaded","critical_velocity_m_s":16.65159},"coleman":{"status":"unloaded","critical_velocity_m_s":13.87548},"li":{"status":"unloaded","critical_velocity_m_s":6.349753},"belfroid":{"status":"unloaded","critical_velocity_m_s":16.65159},"wallis":{"status":"loaded","critical_velocity_m_s":24.93943},"barnea":{"status":"loaded","critical_velocity_m_s":29.50094,"film_thickness_m":0.0004459228,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":28.42555,"film_thickness_m":0.0004459228,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":23.43171,"probability_loaded":0.7314014,"critical_velocity_low_m_s":15.36303,"critical_velocity_high_m_s":35.73807}}','{"conditions":{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.01}}');
INSERT INTO "predictions" VALUES(12,NULL,NULL,'2026-12-21 09:46:25.195341','none','unloaded',0.05012207,0,1.524738,25485.161933,16714.45,0,0,'classifier',13.67018,NULL,NULL,NULL,'2c51d91423f1',NULL,4,1,-7044032276537792718,-6570381569217162408,NULL,'2026-12-21 09:46:25.196484','["assumed_atmospheric_pressure","assumed_flow_path","assumed_gas_gravity","assumed_liquid_is_water","assumed_no_water","assumed_wellhead_temperature","no_liquid_film","wellhead_only"]','{"turner":{"status":"unloaded","critical_velocity_m_s":6.371338,"critical_rate_sm3_d":11878.01,"controlling_depth_m":0.0},"coleman":{"status":"unloaded","critical_velocity_m_s":5.309125,"critical_rate_sm3_d":9897.741,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":2.429583,"critical_rate_sm3_d":4529.444,"controlling_depth_m":0.0},"belfroid":{"status":"unloaded","critical_velocity_m_s":6.371338,"critical_rate_sm3_d":11878.01,"controlling_depth_m":0.0},"wallis":{"status":"unloaded","critical_velocity_m_s":7.916558,"critical_rate_sm3_d":14758.75,"controlling_depth_m":0.0},"barnea":{"status":"unloaded","critical_velocity_m_s":0.0,"critical_rate_sm3_d":0.0,"controlling_depth_m":0.0,"film_thickness_m":0.0,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":0.0,"critical_rate_sm3_d":0.0,"controlling_depth_m":0.0,"film_thickness_m":0.0,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":8.965592,"critical_rate_sm3_d":16714.45,"controlling_depth_m":0.0,"probability_loaded":0.05012207,"critical_velocity_low_m_s":5.878302,"critical_velocity_high_m_s":13.67433}}','{"reading":{"gas_rate":25485.161933,"tubing_id":0.0508,"tubing_pressure":1135538.9472},"well":null}');
CREATE TABLE run_rows (
	run_id INTEGER NOT NULL, 
	"row" INTEGER NOT NULL, 
	prediction_id INTEGER, 
	well TEXT, 
	time TEXT, 
	reason TEXT, 
	PRIMARY KEY (run_id, "row"), 
	FOREIGN KEY(run_id) REFERENCES runs (id)
);
INSERT INTO "run_rows" VALUES(1,6,NULL,'nowhere','2024-01-01','unknown well ''nowhere'': add it to the wells, or give tubing_id with the reading');
INSERT INTO "run_rows" VALUES(2,6,NULL,'nowhere','2024-01-01','unknown well ''nowhere'': add it to the wells, or give tubing_id with the reading');
INSERT INTO "run_rows" VALUES(2,1,1,NULL,NULL,NULL);
INSERT INTO "run_rows" VALUES(2,2,2,NULL,NULL,NULL);
INSERT INTO "run_rows" VALUES(2,3,3,NULL,NULL,NULL);
CREATE TABLE run_uploads (
	run_id INTEGER NOT NULL, 
	role TEXT NOT NULL, 
	part INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	content BLOB NOT NULL, 
	PRIMARY KEY (run_id, role, part), 
	FOREIGN KEY(run_id) REFERENCES runs (id)
);
CREATE TABLE runs (
	id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	source TEXT, 
	name TEXT NOT NULL, 
	state TEXT NOT NULL, 
	attempt INTEGER NOT NULL, 
	digest TEXT, 
	options JSON NOT NULL, 
	input_kind TEXT, 
	rows_total INTEGER, 
	rows_done INTEGER NOT NULL, 
	scored INTEGER NOT NULL, 
	shut_in INTEGER NOT NULL, 
	rejected INTEGER NOT NULL, 
	stored INTEGER NOT NULL, 
	files JSON NOT NULL, 
	error TEXT, 
	created_at DATETIME NOT NULL, 
	updated_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "runs" VALUES(1,'upload',NULL,'daily.csv','succeeded',1,'161b5055c2dd5ad69af1b117f470db5dc6a41c196cb149e657ea5f4ae49c9e0e','{}','reading',6,6,5,0,1,5,'{"daily.csv":{"columns":[{"header":"Well","read_as":"well","unit":null},{"header":"Date","read_as":"time","unit":null},{"header":"Gas rate (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"Water rate (bbl/d)","read_as":"water_rate","unit":"bbl/d"},{"header":"Tubing pressure (psia)","read_as":"tubing_pressure","unit":"psia"}],"ignored":["Old ID (in)"],"inferred":{"encoding":"utf-8","separator":"comma"}}}',NULL,'2026-12-21 09:46:25.031651','2026-12-21 09:46:25.061328');
INSERT INTO "runs" VALUES(2,'upload',NULL,'daily.csv','succeeded',1,'161b5055c2dd5ad69af1b117f470db5dc6a41c196cb149e657ea5f4ae49c9e0e','{}','reading',6,6,5,0,1,2,'{"daily.csv":{"columns":[{"header":"Well","read_as":"well","unit":null},{"header":"Date","read_as":"time","unit":null},{"header":"Gas rate (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"Water rate (bbl/d)","read_as":"water_rate","unit":"bbl/d"},{"header":"Tubing pressure (psia)","read_as":"tubing_pressure","unit":"psia"}],"ignored":["Old ID (in)"],"inferred":{"encoding":"utf-8","separator":"comma"}}}',NULL,'2026-12-21 09:46:25.086708','2026-12-21 09:46:25.108543');
INSERT INTO "runs" VALUES(3,'upload',NULL,'daily.csv','succeeded',1,'795ac9c40ac50f4abf57197a43a8c2dbf17627ff99edd20a0bfc8e4a03f473e9','{}','reading',1,1,1,0,0,1,'{"daily.csv":{"columns":[{"header":"Well","read_as":"well","unit":null},{"header":"Date","read_as":"time","unit":null},{"header":"Gas rate (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"Water rate (bbl/d)","read_as":"water_rate","unit":"bbl/d"},{"header":"Tubing pressure (psia)","read_as":"tubing_pressure","unit":"psia"}],"ignored":["Old ID (in)"],"inferred":{"encoding":"utf-8","separator":"comma"}}}',NULL,'2026-12-21 09:46:25.122118','2026-12-21 09:46:25.140182');
INSERT INTO "runs" VALUES(4,'upload',NULL,'daily.csv','succeeded',1,'d301512f88eb823a81307b7658e56a8922168ed7e93d9b158d349bc10ed3c4d3','{}','reading',1,1,1,0,0,1,'{"daily.csv":{"columns":[{"header":"Gas (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"THP (psig)","read_as":"tubing_pressure","unit":"psig"},{"header":"Tubing ID (in)","read_as":"tubing_id","unit":"in"}],"ignored":[],"inferred":{"encoding":"utf-8","separator":"comma"}}}',NULL,'2026-12-21 09:46:25.187883','2026-12-21 09:46:25.197674');
CREATE TABLE sessions (
	digest TEXT NOT NULL, 
	key_id INTEGER NOT NULL, 
	expires_at DATETIME NOT NULL, 
	PRIMARY KEY (digest), 
	FOREIGN KEY(key_id) REFERENCES api_keys (id)
);
CREATE TABLE source_files (
	source TEXT NOT NULL, 
	name TEXT NOT NULL, 
	stamp TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	setup TEXT NOT NULL, 
	run_id INTEGER NOT NULL, 
	PRIMARY KEY (source, name), 
	FOREIGN KEY(run_id) REFERENCES runs (id)
);
CREATE TABLE sources (
	name TEXT NOT NULL, 
	polled_at DATETIME NOT NULL, 
	watermark DATETIME, 
	PRIMARY KEY (name)
);
CREATE TABLE surveys (
	well TEXT NOT NULL, 
	first_md_m DOUBLE NOT NULL, 
	last_md_m DOUBLE NOT NULL, 
	path BLOB NOT NULL, 
	given JSON NOT NULL, 
	PRIMARY KEY (well), 
	FOREIGN KEY(well) REFERENCES wells (name)
);
CREATE TABLE webhook_cursors (
	webhook TEXT NOT NULL, 
	event_id INTEGER NOT NULL, 
	PRIMARY KEY (webhook)
);
CREATE TABLE well_status (
	well TEXT NOT NULL, 
	prediction_id INTEGER NOT NULL, 
	flowing_prediction_id INTEGER, 
	field TEXT, 
	standing TEXT NOT NULL, 
	since DATETIME NOT NULL, 
	days_in_state INTEGER NOT NULL, 
	priority DOUBLE NOT NULL, 
	alert_state TEXT NOT NULL, 
	announced_state TEXT NOT NULL, 
	memory JSON NOT NULL, 
	PRIMARY KEY (well)
);
INSERT INTO "well_status" VALUES('CASE-1',7,7,'North','unloaded','2024-01-01 00:00:00.000000',1,-8.99788992917156406261e+02,'unloaded','unloaded','{"time":1704153600.0,"prediction_id":7,"flowing_prediction_id":7,"field_name":"North","at_stake":0.0015146805836185806,"flowing_since":1704067200.0,"shut_in_since":null,"recent":[0,0],"alert":0,"alert_since":0.0}');
INSERT INTO "well_status" VALUES('Case-1',8,8,'North','loaded','2024-01-01 00:00:00.000000',2,1.23199597503606568689e+02,'loaded','loaded','{"time":1704240000.0,"prediction_id":8,"flowing_prediction_id":8,"field_name":"North","at_stake":12654.608735526928,"flowing_since":1704067200.0,"shut_in_since":null,"recent":[2,2],"alert":2,"alert_since":1704153600.0}');
INSERT INTO "well_status" VALUES('c2',9,9,NULL,'at_risk','2024-01-01 06:00:00.000000',0,1.22614048893460974914e+02,'unloaded','unloaded','{"time":1704088800.0,"prediction_id":9,"flowing_prediction_id":9,"field_name":null,"at_stake":8424.864585074438,"flowing_since":1704088800.0,"shut_in_since":null,"recent":[1],"alert":0,"alert_since":0.0}');
INSERT INTO "well_status" VALUES('C2',10,10,NULL,'at_risk','2024-01-01 06:00:00.000000',0,1.22614048893460974914e+02,'unloaded','unloaded','{"time":1704088800.0,"prediction_id":10,"flowing_prediction_id":10,"field_name":null,"at_stake":8424.864585074438,"flowing_since":1704088800.0,"shut_in_since":null,"recent":[1],"alert":0,"alert_since":0.0}');
CREATE TABLE wells (
	name TEXT NOT NULL, 
	folded_name TEXT NOT NULL, 
	field TEXT, 
	first_production DATE, 
	retired BOOLEAN NOT NULL, 
	completions JSON NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "wells" VALUES('Case-1','case-1','North',NULL,0,'[{"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4,"top_perforation":2499.36}]');
INSERT INTO "wells" VALUES('CASE-1','case-1','North',NULL,0,'[{"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"tubing_id":0.0474218,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4,"top_perforation":2499.36}]');
CREATE TABLE workers (
	id TEXT NOT NULL, 
	seen_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
CREATE INDEX predictions_by_run ON predictions (run_id, "row");
CREATE INDEX predictions_by_slot ON predictions (slot);
CREATE INDEX predictions_by_time ON predictions (as_of);
CREATE INDEX predictions_by_well ON predictions (well, as_of);
CREATE INDEX runs_by_digest ON runs (digest);
CREATE INDEX runs_by_state ON runs (state);
CREATE INDEX wells_by_folded_name ON wells (folded_name);
CREATE INDEX deliveries_by_due ON deliveries (webhook, due_at);
CREATE VIEW prediction_results AS
        SELECT id, 
        predictions.well, CASE WHEN time_kind <> 'none' THEN as_of END AS time,
        time_kind = 'date' AS time_is_date, status, probability_loaded, at_risk, rate_ratio,
        gas_rate_sm3_d, gas_rate_sm3_d / 28.316846592 AS gas_rate_mscf_d,
        critical_rate_sm3_d, critical_rate_sm3_d / 28.316846592 AS critical_rate_mscf_d,
        methods_loaded, methods_disagree, field, superseded_by IS NULL AS is_current,
            decided_by, bottomhole_pressure_pa, json_extract(methods, '$.turner.status') AS turner_status, json_extract(methods, '$.coleman.status') AS coleman_status, json_extract(methods, '$.li.status') AS li_status, json_extract(methods, '$.belfroid.status') AS belfroid_status, json_extract(methods, '$.wallis.status') AS wallis_status, json_extract(methods, '$.barnea.status') AS barnea_status, json_extract(methods, '$.barnea_fore.status') AS barnea_fore_status, json_extract(methods, '$.classifier.status') AS classifier_status, CAST(json_extract(methods, '$.turner.critical_velocity_m_s') AS DOUBLE PRECISION) AS turner_critical_velocity_m_s, CAST(json_extract(methods, '$.turner.critical_rate_sm3_d') AS DOUBLE PRECISION) AS turner_critical_rate_sm3_d, CAST(json_extract(methods, '$.turner.controlling_depth_m') AS DOUBLE PRECISION) AS turner_controlling_depth_m, CAST(json_extract(methods, '$.coleman.critical_velocity_m_s') AS DOUBLE PRECISION) AS coleman_critical_velocity_m_s, CAST(json_extract(methods, '$.coleman.critical_rate_sm3_d') AS DOUBLE PRECISION) AS coleman_critical_rate_sm3_d, CAST(json_extract(methods, '$.coleman.controlling_depth_m') AS DOUBLE PRECISION) AS coleman_controlling_depth_m, CAST(json_extract(methods, '$.li.critical_velocity_m_s') AS DOUBLE PRECISION) AS li_critical_velocity_m_s, CAST(json_extract(methods, '$.li.critical_rate_sm3_d') AS DOUBLE PRECISION) AS li_critical_rate_sm3_d, CAST(json_extract(methods, '$.li.controlling_depth_m') AS DOUBLE PRECISION) AS li_controlling_depth_m, CAST(json_extract(methods, '$.belfroid.critical_velocity_m_s') AS DOUBLE PRECISION) AS belfroid_critical_velocity_m_s, CAST(json_extract(methods, '$.belfroid.critical_rate_sm3_d') AS DOUBLE PRECISION) AS belfroid_critical_rate_sm3_d, CAST(json_extract(methods, '$.belfroid.controlling_depth_m') AS DOUBLE PRECISION) AS belfroid_controlling_depth_m, CAST(json_extract(methods, '$.wallis.critical_velocity_m_s') AS DOUBLE PRECISION) AS wallis_critical_velocity_m_s, CAST(json_extract(methods, '$.wallis.critical_rate_sm3_d') AS DOUBLE PRECISION) AS wallis_critical_rate_sm3_d, CAST(json_extract(methods, '$.wallis.controlling_depth_m') AS DOUBLE PRECISION) AS wallis_controlling_depth_m, CAST(json_extract(methods, '$.barnea.critical_velocity_m_s') AS DOUBLE PRECISION) AS barnea_critical_velocity_m_s, CAST(json_extract(methods, '$.barnea.critical_rate_sm3_d') AS DOUBLE PRECISION) AS barnea_critical_rate_sm3_d, CAST(json_extract(methods, '$.barnea.controlling_depth_m') AS DOUBLE PRECISION) AS barnea_controlling_depth_m, CAST(json_extract(methods, '$.barnea_fore.critical_velocity_m_s') AS DOUBLE PRECISION) AS barnea_fore_critical_velocity_m_s, CAST(json_extract(methods, '$.barnea_fore.critical_rate_sm3_d') AS DOUBLE PRECISION) AS barnea_fore_critical_rate_sm3_d, CAST(json_extract(methods, '$.barnea_fore.controlling_depth_m') AS DOUBLE PRECISION) AS barnea_fore_controlling_depth_m, CAST(json_extract(methods, '$.classifier.critical_velocity_m_s') AS DOUBLE PRECISION) AS classifier_critical_velocity_m_s, CAST(json_extract(methods, '$.classifier.critical_rate_sm3_d') AS DOUBLE PRECISION) AS classifier_critical_rate_sm3_d, CAST(json_extract(methods, '$.classifier.controlling_depth_m') AS DOUBLE PRECISION) AS classifier_controlling_depth_m, CAST(json_extract(inputs, '$.reading.water_rate') AS DOUBLE PRECISION) AS water_rate_m3_d, CAST(json_extract(inputs, '$.reading.condensate_rate') AS DOUBLE PRECISION) AS condensate_rate_m3_d, CAST(json_extract(inputs, '$.reading.tubing_pressure') AS DOUBLE PRECISION) AS tubing_pressure_pa, CAST(json_extract(inputs, '$.reading.casing_pressure') AS DOUBLE PRECISION) AS casing_pressure_pa, CAST(json_extract(inputs, '$.reading.wellhead_pressure') AS DOUBLE PRECISION) AS wellhead_pressure_pa,
            CAST(flags AS TEXT) AS flags, CAST(inputs AS TEXT) AS inputs,
            model_version, calibration, run_id, created_at
        FROM predictions;
CREATE VIEW prediction_methods AS
        SELECT p.id AS prediction_id, p.well, m.key AS method,
            json_extract(m.value, '$.status') AS status, CAST(json_extract(m.value, '$.critical_velocity_m_s') AS DOUBLE PRECISION) AS critical_velocity_m_s, CAST(json_extract(m.value, '$.critical_rate_sm3_d') AS DOUBLE PRECISION) AS critical_rate_sm3_d, CAST(json_extract(m.value, '$.controlling_depth_m') AS DOUBLE PRECISION) AS controlling_depth_m
        FROM predictions AS p, json_each(p.methods) AS m;
CREATE VIEW well_latest_status AS
        SELECT 
        s.well, CASE WHEN time_kind <> 'none' THEN as_of END AS time,
        time_kind = 'date' AS time_is_date, status, probability_loaded, at_risk, rate_ratio,
        gas_rate_sm3_d, gas_rate_sm3_d / 28.316846592 AS gas_rate_mscf_d,
        critical_rate_sm3_d, critical_rate_sm3_d / 28.316846592 AS critical_rate_mscf_d,
        methods_loaded, methods_disagree, COALESCE(w.field, s.field) AS field, since AS status_since,
            alert_state, priority, prediction_id
        FROM well_status AS s JOIN predictions AS p ON p.id = s.prediction_id
        LEFT JOIN wells AS w ON w.name = s.well
        WHERE w.retired IS NOT TRUE;
COMMIT;
