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
	due_at DATETIME, queued_at DATETIME, 
	PRIMARY KEY (id), 
	FOREIGN KEY(event_id) REFERENCES events (id)
);
CREATE TABLE events (
	id INTEGER NOT NULL, 
	message_id TEXT NOT NULL, 
	type TEXT NOT NULL, 
	data JSON NOT NULL, 
	created_at DATETIME NOT NULL, well TEXT, is_current BOOLEAN DEFAULT 1 NOT NULL, only_for TEXT, acknowledged_at DATETIME, acknowledged_by TEXT, note TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "events" VALUES(1,'msg_984ea697757140afb3eec910cc1c3182','well.loaded','{"well":"Łódź 1","prediction_id":7,"field":"North","probability_loaded":0.894533,"rate_ratio":0.4725198,"gas_rate_sm3_d":11326.738637,"critical_rate_sm3_d":23970.93,"behaviour":"unknown","reason":"too few days on this completion","casing_rising":false,"expected_rate_sm3_d":null,"lost_rate_sm3_d":0.0,"lost_gas_30d_sm3":0.0,"own_critical_rate_sm3_d":23970.93,"lift":null,"state":"loaded","previous_state":"unloaded","time":"2024-01-10T06:30:00Z"}','2026-12-24 18:17:39.490137','Łódź 1',0,NULL,NULL,NULL,NULL);
INSERT INTO "events" VALUES(2,'msg_aaeddf0332714f358f9c9bd4ff84f01b','well.at_risk','{"well":"Łódź 1","prediction_id":7,"field":"North","probability_loaded":0.894533,"rate_ratio":0.4725198,"gas_rate_sm3_d":11326.738637,"critical_rate_sm3_d":23970.93,"behaviour":"unknown","reason":"too few days on this completion","casing_rising":false,"expected_rate_sm3_d":null,"lost_rate_sm3_d":0.0,"lost_gas_30d_sm3":0.0,"own_critical_rate_sm3_d":23970.93,"lift":null,"state":"at_risk","previous_state":"loaded","time":"2024-01-10T06:30:00Z"}','2026-12-24 18:17:39.581116','Łódź 1',1,NULL,NULL,NULL,NULL);
CREATE TABLE file_answers (
	layout TEXT NOT NULL, 
	answers JSON NOT NULL, 
	PRIMARY KEY (layout)
);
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
INSERT INTO "liqload_version" VALUES('0006');
CREATE TABLE "observations" (
	id INTEGER NOT NULL, 
	well TEXT NOT NULL, 
	as_of DATETIME NOT NULL, 
	time_kind TEXT NOT NULL, 
	observed TEXT NOT NULL, 
	note TEXT, 
	created_at DATETIME NOT NULL, 
	withdrawn_at DATETIME, 
	PRIMARY KEY (id)
);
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
	superseded_by INTEGER, 
	created_at DATETIME NOT NULL, 
	flags JSON NOT NULL, 
	methods JSON NOT NULL, 
	inputs JSON NOT NULL, reading_id INTEGER DEFAULT '0' NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "predictions" VALUES(1,'Łódź 1','North','2024-01-01 00:00:00.000000','date','unloaded',0.0004038501,0,2.362599,56633.693184,23970.93,0,0,'classifier',22.00788,2402989.0,'loaded',96067.25,'3a1f69a61977',NULL,1,1,6,'2026-12-24 18:17:39.238320','["assumed_flow_path","assumed_water_gravity","condensed_water_used"]','{"turner":{"status":"unloaded","critical_velocity_m_s":4.718229,"critical_rate_sm3_d":23815.26,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":3.931617,"critical_rate_sm3_d":19844.84,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.799203,"critical_rate_sm3_d":9081.474,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":6.433802,"critical_rate_sm3_d":31819.51,"controlling_depth_m":2305.374},"wallis":{"status":"unloaded","critical_velocity_m_s":6.466149,"critical_rate_sm3_d":32637.89,"controlling_depth_m":2438.4},"barnea":{"status":"unloaded","critical_velocity_m_s":7.753636,"critical_rate_sm3_d":37544.69,"controlling_depth_m":2172.349,"film_thickness_m":0.0001847478,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":7.123355,"critical_rate_sm3_d":34492.74,"controlling_depth_m":2172.349,"film_thickness_m":0.0001847478,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.0004038501,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}',1);
INSERT INTO "predictions" VALUES(2,'Łódź 1','North','2024-01-02 00:00:00.000000','date','loaded',0.894533,0,0.4725198,11326.738637,23970.93,7,1,'classifier',4.401577,2792667.0,'loaded',103731.3,'3a1f69a61977',NULL,1,2,NULL,'2026-12-24 18:17:39.238320','["assumed_flow_path","assumed_water_gravity","bottomhole_pressure_unreliable"]','{"turner":{"status":"loaded","critical_velocity_m_s":4.400657,"critical_rate_sm3_d":25506.33,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.666991,"critical_rate_sm3_d":21253.98,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.678103,"critical_rate_sm3_d":9726.33,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":6.00723,"critical_rate_sm3_d":34043.58,"controlling_depth_m":2305.374},"wallis":{"status":"loaded","critical_velocity_m_s":6.027675,"critical_rate_sm3_d":34936.57,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":7.294127,"critical_rate_sm3_d":40397.15,"controlling_depth_m":2172.349,"film_thickness_m":0.0001848721,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.659102,"critical_rate_sm3_d":36880.18,"controlling_depth_m":2172.349,"film_thickness_m":0.0001848721,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.894533,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}',2);
INSERT INTO "predictions" VALUES(3,'Łódź 1','North','2024-01-03 00:00:00.000000','date','shut_in',NULL,0,NULL,0.0,NULL,0,0,'classifier',0.0,NULL,NULL,NULL,'3a1f69a61977',NULL,1,3,NULL,'2026-12-24 18:17:39.238320','[]','{"turner":{"status":"shut_in"},"coleman":{"status":"shut_in"},"li":{"status":"shut_in"},"belfroid":{"status":"shut_in"},"wallis":{"status":"shut_in"},"barnea":{"status":"shut_in"},"barnea_fore":{"status":"shut_in"},"classifier":{"status":"shut_in"}}','{"reading":{"gas_rate":0.0,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}',3);
INSERT INTO "predictions" VALUES(4,'Łódź 1','North','2024-01-05 00:00:00.000000','date','unloaded',0.0,0,472.5198,11326738.637,23970.93,0,0,'classifier',4401.577,743036009.0,'unloaded',478509.6,'3a1f69a61977',NULL,1,5,NULL,'2026-12-24 18:17:39.238320','["assumed_flow_path","assumed_water_gravity","faster_than_sound","outside_z_correlation","suspect_magnitude:gas_rate"]','{"turner":{"status":"unloaded","critical_velocity_m_s":0.6667114,"critical_rate_sm3_d":119138.8,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":0.5555589,"critical_rate_sm3_d":99276.29,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":0.2542371,"critical_rate_sm3_d":45431.22,"controlling_depth_m":2438.4},"belfroid":{"status":"unloaded","critical_velocity_m_s":0.9052459,"critical_rate_sm3_d":160488.7,"controlling_depth_m":2305.374},"wallis":{"status":"unloaded","critical_velocity_m_s":0.7792714,"critical_rate_sm3_d":137292.5,"controlling_depth_m":2205.605},"barnea":{"status":"unloaded","critical_velocity_m_s":1.535763,"critical_rate_sm3_d":192229.2,"controlling_depth_m":196.92,"film_thickness_m":0.0009870393,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":0.9711947,"critical_rate_sm3_d":163450.4,"controlling_depth_m":1575.36,"film_thickness_m":0.0007026353,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.0,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":11326738.637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}',4);
INSERT INTO "predictions" VALUES(5,'Shallow',NULL,'2024-01-01 00:00:00.000000','date','loaded',1.0,0,0.02132042,84.950539776,3984.469,8,0,'classifier',0.2005365,1110890.0,NULL,NULL,'3a1f69a61977',NULL,1,6,13,'2026-12-24 18:17:39.238320','["assumed_bore_below_tubing","assumed_bottomhole_temperature","assumed_flow_path","assumed_gas_gravity","assumed_vertical","assumed_water_gravity","assumed_wellhead_temperature","bottomhole_pressure_unreliable","outside_training_range:diameter_m","suspect_magnitude:gas_rate"]','{"turner":{"status":"loaded","critical_velocity_m_s":6.47399,"critical_rate_sm3_d":2922.783,"controlling_depth_m":30.48},"coleman":{"status":"loaded","critical_velocity_m_s":5.394662,"critical_rate_sm3_d":2435.504,"controlling_depth_m":30.48},"li":{"status":"loaded","critical_velocity_m_s":2.468727,"critical_rate_sm3_d":1114.545,"controlling_depth_m":30.48},"belfroid":{"status":"loaded","critical_velocity_m_s":6.47399,"critical_rate_sm3_d":2922.783,"controlling_depth_m":30.48},"wallis":{"status":"loaded","critical_velocity_m_s":5.688396,"critical_rate_sm3_d":2568.114,"controlling_depth_m":30.48},"barnea":{"status":"loaded","critical_velocity_m_s":7.078978,"critical_rate_sm3_d":3195.914,"controlling_depth_m":30.48,"film_thickness_m":0.000317185,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.553425,"critical_rate_sm3_d":2958.645,"controlling_depth_m":30.48,"film_thickness_m":0.000317185,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":3984.469,"controlling_depth_m":0.0,"probability_loaded":1.0,"critical_velocity_low_m_s":3.510069,"critical_velocity_high_m_s":14.3458}}','{"reading":{"gas_rate":84.950539776,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"top_perforation":33.528,"sections":[{"tubing_id":0.0254,"tubing_depth":30.48}],"survey":null}}',5);
INSERT INTO "predictions" VALUES(6,'Łódź 1','North','2024-01-01 00:00:00.000000','date','unloaded',0.3265854,1,1.122234,26901.004262,23970.93,4,1,'classifier',10.45375,2099447.0,'loaded',89680.03,'3a1f69a61977',NULL,NULL,1,NULL,'2026-12-24 18:17:39.396833','["assumed_flow_path","assumed_water_gravity"]','{"turner":{"status":"unloaded","critical_velocity_m_s":5.081738,"critical_rate_sm3_d":22133.72,"controlling_depth_m":2438.4},"coleman":{"status":"unloaded","critical_velocity_m_s":4.234523,"critical_rate_sm3_d":18443.65,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.937819,"critical_rate_sm3_d":8440.255,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":6.918334,"critical_rate_sm3_d":29619.3,"controlling_depth_m":2305.374},"wallis":{"status":"loaded","critical_velocity_m_s":6.967792,"critical_rate_sm3_d":30348.52,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":8.304183,"critical_rate_sm3_d":34778.23,"controlling_depth_m":2139.092,"film_thickness_m":0.0001847285,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":7.678373,"critical_rate_sm3_d":32157.31,"controlling_depth_m":2139.092,"film_thickness_m":0.0001847285,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.3265854,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":26901.004262,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}',7);
INSERT INTO "predictions" VALUES(7,'Łódź 1','North','2024-01-10 06:30:00.000000','instant','loaded',0.894533,0,0.4725198,11326.738637,23970.93,7,1,'classifier',4.401577,2792667.0,'loaded',103731.3,'3a1f69a61977',NULL,NULL,2,NULL,'2026-12-24 18:17:39.396833','["assumed_flow_path","assumed_water_gravity","bottomhole_pressure_unreliable"]','{"turner":{"status":"loaded","critical_velocity_m_s":4.400657,"critical_rate_sm3_d":25506.33,"controlling_depth_m":2438.4},"coleman":{"status":"loaded","critical_velocity_m_s":3.666991,"critical_rate_sm3_d":21253.98,"controlling_depth_m":2438.4},"li":{"status":"unloaded","critical_velocity_m_s":1.678103,"critical_rate_sm3_d":9726.33,"controlling_depth_m":2438.4},"belfroid":{"status":"loaded","critical_velocity_m_s":6.00723,"critical_rate_sm3_d":34043.58,"controlling_depth_m":2305.374},"wallis":{"status":"loaded","critical_velocity_m_s":6.027675,"critical_rate_sm3_d":34936.57,"controlling_depth_m":2438.4},"barnea":{"status":"loaded","critical_velocity_m_s":7.294127,"critical_rate_sm3_d":40397.15,"controlling_depth_m":2172.349,"film_thickness_m":0.0001848721,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":6.659102,"critical_rate_sm3_d":36880.18,"controlling_depth_m":2172.349,"film_thickness_m":0.0001848721,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.315117,"critical_rate_sm3_d":23970.93,"controlling_depth_m":0.0,"probability_loaded":0.894533,"critical_velocity_low_m_s":3.476211,"critical_velocity_high_m_s":14.20743}}','{"reading":{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"top_perforation":2499.36,"sections":[{"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4}],"survey":"58a6c5099aaf"}}',8);
INSERT INTO "predictions" VALUES(8,NULL,NULL,'2026-12-24 18:17:39.402685','none','loaded',0.6042086,0,0.8535441,NULL,NULL,4,1,'classifier',20.0,NULL,NULL,NULL,'3a1f69a61977',NULL,NULL,3,NULL,'2026-12-24 18:17:39.402685','[]','{"turner":{"status":"unloaded","critical_velocity_m_s":16.65159},"coleman":{"status":"unloaded","critical_velocity_m_s":13.87548},"li":{"status":"unloaded","critical_velocity_m_s":6.349753},"belfroid":{"status":"unloaded","critical_velocity_m_s":16.65159},"wallis":{"status":"loaded","critical_velocity_m_s":24.93943},"barnea":{"status":"loaded","critical_velocity_m_s":29.50094,"film_thickness_m":0.0004459228,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":28.42555,"film_thickness_m":0.0004459228,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":23.43171,"probability_loaded":0.6042086,"critical_velocity_low_m_s":8.744236,"critical_velocity_high_m_s":35.73807}}','{"conditions":{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.01}}',9);
INSERT INTO "predictions" VALUES(9,NULL,NULL,'2026-12-24 18:17:39.402685','none','shut_in',NULL,0,NULL,NULL,NULL,0,0,'classifier',0.0,NULL,NULL,NULL,'3a1f69a61977',NULL,NULL,4,NULL,'2026-12-24 18:17:39.402685','[]','{"turner":{"status":"shut_in"},"coleman":{"status":"shut_in"},"li":{"status":"shut_in"},"belfroid":{"status":"shut_in"},"wallis":{"status":"shut_in"},"barnea":{"status":"shut_in"},"barnea_fore":{"status":"shut_in"},"classifier":{"status":"shut_in"}}','{"conditions":{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":0.0,"vsl_m_s":0.01}}',10);
INSERT INTO "predictions" VALUES(10,'Rig',NULL,'2026-12-24 18:17:39.402685','none','unloaded',0.4940279,1,1.003849,NULL,NULL,1,1,'classifier',20.0,NULL,NULL,NULL,'3a1f69a61977',NULL,NULL,5,NULL,'2026-12-24 18:17:39.402685','["angle_below_20_deg","no_liquid_film","outside_training_range:angle_from_horizontal_deg"]','{"turner":{"status":"unloaded","critical_velocity_m_s":16.65159},"coleman":{"status":"unloaded","critical_velocity_m_s":13.87548},"li":{"status":"unloaded","critical_velocity_m_s":6.349753},"belfroid":{"status":"unloaded","critical_velocity_m_s":18.02401},"wallis":{"status":"loaded","critical_velocity_m_s":24.93943},"barnea":{"status":"unloaded","critical_velocity_m_s":0.0,"film_thickness_m":0.0,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":0.0,"film_thickness_m":0.0,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":19.92331,"probability_loaded":0.4940279,"critical_velocity_low_m_s":7.434971,"critical_velocity_high_m_s":30.38705}}','{"conditions":{"angle_from_horizontal_deg":2.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.0}}',11);
INSERT INTO "predictions" VALUES(11,'Giant',NULL,'2024-01-01 00:00:00.000000','date','unloaded',2.757e-12,0,5.862919,11326738.637,1931928.0,0,0,'classifier',7.693692,NULL,NULL,NULL,'3a1f69a61977',NULL,NULL,6,NULL,'2026-12-24 18:17:39.405662','["assumed_flow_path","assumed_gas_gravity","assumed_wellhead_temperature","outside_training_range:diameter_m","suspect_magnitude:gas_rate","wellhead_only"]','{"turner":{"status":"unloaded","critical_velocity_m_s":0.9325511,"critical_rate_sm3_d":1372912.0,"controlling_depth_m":0.0},"coleman":{"status":"unloaded","critical_velocity_m_s":0.7770785,"critical_rate_sm3_d":1144024.0,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":0.3556098,"critical_rate_sm3_d":523532.7,"controlling_depth_m":0.0},"belfroid":{"status":"unloaded","critical_velocity_m_s":0.9325511,"critical_rate_sm3_d":1372912.0,"controlling_depth_m":0.0},"wallis":{"status":"unloaded","critical_velocity_m_s":2.246687,"critical_rate_sm3_d":3307598.0,"controlling_depth_m":0.0},"barnea":{"status":"unloaded","critical_velocity_m_s":1.999518,"critical_rate_sm3_d":2943713.0,"controlling_depth_m":0.0,"film_thickness_m":0.0001687247,"blockage_governs":false},"barnea_fore":{"status":"unloaded","critical_velocity_m_s":1.693257,"critical_rate_sm3_d":2492831.0,"controlling_depth_m":0.0,"film_thickness_m":0.0001687247,"blockage_governs":false},"classifier":{"status":"unloaded","critical_velocity_m_s":1.312263,"critical_rate_sm3_d":1931928.0,"controlling_depth_m":0.0,"probability_loaded":2.757e-12,"critical_velocity_low_m_s":0.4897097,"critical_velocity_high_m_s":2.001465}}','{"reading":{"gas_rate":11326738.637,"tubing_id":0.2286,"tubing_pressure":62052815.639,"water_rate":0.79493647464},"well":null}',12);
INSERT INTO "predictions" VALUES(12,NULL,NULL,'2026-12-24 18:17:39.405662','none','loaded',0.8915744,0,0.4770884,11326.738637,23741.38,7,1,'classifier',4.487419,NULL,NULL,NULL,'3a1f69a61977',NULL,NULL,7,NULL,'2026-12-24 18:17:39.405662','["assumed_flow_path","assumed_gas_gravity","assumed_wellhead_temperature","wellhead_only"]','{"turner":{"status":"loaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"coleman":{"status":"loaded","critical_velocity_m_s":5.569828,"critical_rate_sm3_d":14058.86,"controlling_depth_m":0.0},"li":{"status":"unloaded","critical_velocity_m_s":2.548887,"critical_rate_sm3_d":6433.67,"controlling_depth_m":0.0},"belfroid":{"status":"loaded","critical_velocity_m_s":6.684201,"critical_rate_sm3_d":16871.66,"controlling_depth_m":0.0},"wallis":{"status":"loaded","critical_velocity_m_s":9.177042,"critical_rate_sm3_d":23163.86,"controlling_depth_m":0.0},"barnea":{"status":"loaded","critical_velocity_m_s":11.22912,"critical_rate_sm3_d":28343.53,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":10.25857,"critical_rate_sm3_d":25893.77,"controlling_depth_m":0.0,"film_thickness_m":0.0002325681,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":23741.38,"controlling_depth_m":0.0,"probability_loaded":0.8915744,"critical_velocity_low_m_s":3.510069,"critical_velocity_high_m_s":14.3458}}','{"reading":{"gas_rate":11326.738637,"tubing_id":0.0620014,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":null}',13);
INSERT INTO "predictions" VALUES(13,'Shallow',NULL,'2024-01-01 00:00:00.000000','date','loaded',1.0,0,0.01119535,84.950539776,7588.023,8,0,'classifier',0.1053017,1128425.0,NULL,NULL,'3a1f69a61977',NULL,1,6,NULL,'2026-12-24 18:17:39.622651','["assumed_bore_below_tubing","assumed_bottomhole_temperature","assumed_flow_path","assumed_gas_gravity","assumed_vertical","assumed_water_gravity","assumed_wellhead_temperature","bottomhole_pressure_unreliable","outside_training_range:diameter_m","suspect_magnitude:gas_rate"]','{"turner":{"status":"loaded","critical_velocity_m_s":6.426591,"critical_rate_sm3_d":5606.882,"controlling_depth_m":30.48},"coleman":{"status":"loaded","critical_velocity_m_s":5.355166,"critical_rate_sm3_d":4672.117,"controlling_depth_m":30.48},"li":{"status":"loaded","critical_velocity_m_s":2.450653,"critical_rate_sm3_d":2138.073,"controlling_depth_m":30.48},"belfroid":{"status":"loaded","critical_velocity_m_s":6.426591,"critical_rate_sm3_d":5606.882,"controlling_depth_m":30.48},"wallis":{"status":"loaded","critical_velocity_m_s":6.63324,"critical_rate_sm3_d":5787.172,"controlling_depth_m":30.48},"barnea":{"status":"loaded","critical_velocity_m_s":8.452915,"critical_rate_sm3_d":7374.749,"controlling_depth_m":30.48,"film_thickness_m":0.000282283,"blockage_governs":false},"barnea_fore":{"status":"loaded","critical_velocity_m_s":7.787055,"critical_rate_sm3_d":6793.819,"controlling_depth_m":30.48,"film_thickness_m":0.000282283,"blockage_governs":false},"classifier":{"status":"loaded","critical_velocity_m_s":9.405844,"critical_rate_sm3_d":7588.023,"controlling_depth_m":0.0,"probability_loaded":1.0,"critical_velocity_low_m_s":3.510069,"critical_velocity_high_m_s":14.3458}}','{"reading":{"gas_rate":84.950539776,"tubing_pressure":1034213.594,"water_rate":0.79493647464},"well":{"flow_path":null,"top_perforation":33.528,"sections":[{"tubing_id":0.03505199999999999,"tubing_depth":30.48}],"survey":null}}',5);
CREATE TABLE readings (
	id INTEGER NOT NULL, 
	well TEXT NOT NULL, 
	as_of DATETIME NOT NULL, 
	time_kind TEXT NOT NULL, 
	slot BIGINT, 
	digest BIGINT NOT NULL, 
	kind TEXT NOT NULL, 
	given TEXT NOT NULL, 
	flags TEXT NOT NULL, 
	run_id INTEGER, 
	"row" INTEGER, 
	is_withdrawn BOOLEAN DEFAULT 0 NOT NULL, 
	is_accepted BOOLEAN DEFAULT 0 NOT NULL, 
	stands BOOLEAN DEFAULT 1 NOT NULL, 
	is_current BOOLEAN NOT NULL, 
	prediction_id INTEGER, 
	basis BIGINT, 
	suspect TEXT, 
	reason TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "readings" VALUES(1,'Łódź 1','2024-01-01 00:00:00.000000','date',7889184000000001,-8189505152969789140,'reading','{"gas_rate":56633.693184,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',1,1,0,0,1,0,1,-2123464452726963901,NULL,NULL);
INSERT INTO "readings" VALUES(2,'Łódź 1','2024-01-02 00:00:00.000000','date',7889356800000001,3310517088879165703,'reading','{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',1,2,1,0,0,0,2,-8268045454642621587,NULL,NULL);
INSERT INTO "readings" VALUES(3,'Łódź 1','2024-01-03 00:00:00.000000','date',7889529600000001,5583585495830775125,'reading','{"gas_rate":0.0,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',1,3,0,0,1,1,3,5853052411169568607,NULL,NULL);
INSERT INTO "readings" VALUES(4,'Łódź 1','2024-01-05 00:00:00.000000','date',7889875200000001,8325262575888992359,'reading','{"gas_rate":11326738.637,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',1,5,0,0,1,1,4,-3470667432187597573,'gas_rate','gas_rate is 400,000 Mscf/d (11,326,739 Sm3/d), where the well has had about 950 Mscf/d (26,901 Sm3/d)');
INSERT INTO "readings" VALUES(5,'Shallow','2024-01-01 00:00:00.000000','date',7889184000000001,-4679989113772828944,'reading','{"gas_rate":84.950539776,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',1,6,0,0,1,1,13,-2152109840370695515,NULL,NULL);
INSERT INTO "readings" VALUES(6,'Unknown','2024-01-01 00:00:00.000000','date',7889184000000001,3310517088879165703,'reading','{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',1,7,0,0,1,0,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(7,'Łódź 1','2024-01-01 00:00:00.000000','date',7889184000000001,-5237408120024210618,'reading','{"gas_rate":26901.004262,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',NULL,1,0,0,1,1,6,-6772524735130255520,NULL,NULL);
INSERT INTO "readings" VALUES(8,'Łódź 1','2024-01-10 06:30:00.000000','instant',7890786000000000,3310517088879165703,'reading','{"gas_rate":11326.738637,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',NULL,2,0,0,1,1,7,-8268045454642621587,NULL,NULL);
INSERT INTO "readings" VALUES(9,'','2026-12-24 18:17:39.402685','none',NULL,-10411854784483699,'conditions','{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.01}','',NULL,3,0,0,1,1,8,1619976875817912327,NULL,NULL);
INSERT INTO "readings" VALUES(10,'','2026-12-24 18:17:39.402685','none',NULL,6813297300232192382,'conditions','{"angle_from_horizontal_deg":90.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":0.0,"vsl_m_s":0.01}','',NULL,4,0,0,1,1,9,2304085627530997490,NULL,NULL);
INSERT INTO "readings" VALUES(11,'Rig','2026-12-24 18:17:39.402685','none',NULL,-6330483522241253093,'conditions','{"angle_from_horizontal_deg":2.0,"diameter_m":0.0762,"gas_density_kg_m3":1.2,"gas_viscosity_pa_s":0.000018,"liquid_density_kg_m3":1000.0,"liquid_viscosity_pa_s":0.0011,"surface_tension_n_m":0.06,"vsg_m_s":20.0,"vsl_m_s":0.0}','',NULL,5,0,0,1,1,10,7442000847553742240,NULL,NULL);
INSERT INTO "readings" VALUES(12,'Giant','2024-01-01 00:00:00.000000','date',7889184000000001,6481366476672788123,'reading','{"gas_rate":11326738.637,"tubing_id":0.2286,"tubing_pressure":62052815.639,"water_rate":0.79493647464}','',NULL,6,0,0,1,1,11,1537511360822829295,NULL,NULL);
INSERT INTO "readings" VALUES(13,'','2026-12-24 18:17:39.405662','none',NULL,-8163472959524868374,'reading','{"gas_rate":11326.738637,"tubing_id":0.0620014,"tubing_pressure":1034213.594,"water_rate":0.79493647464}','',NULL,7,0,0,1,1,12,-7092031155792255236,NULL,NULL);
CREATE TABLE revision (
	number INTEGER NOT NULL
);
INSERT INTO "revision" VALUES(3);
CREATE TABLE run_rows (
	run_id INTEGER NOT NULL, 
	"row" INTEGER NOT NULL, 
	prediction_id INTEGER, 
	well TEXT, 
	time TEXT, 
	reason TEXT, reading_id INTEGER, 
	PRIMARY KEY (run_id, "row"), 
	FOREIGN KEY(run_id) REFERENCES runs (id)
);
INSERT INTO "run_rows" VALUES(1,4,NULL,'Łódź 1','2024-01-04','gas_rate is not a number: ''bad''',NULL);
INSERT INTO "run_rows" VALUES(1,7,NULL,'Unknown','2024-01-01','unknown well ''Unknown'': add it to the wells, or give tubing_id with the reading',6);
CREATE TABLE run_uploads (
	run_id INTEGER NOT NULL, 
	role TEXT NOT NULL, 
	part INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	content BLOB NOT NULL, 
	PRIMARY KEY (run_id, role, part), 
	FOREIGN KEY(run_id) REFERENCES runs (id)
);
CREATE TABLE run_wells (
	well TEXT NOT NULL, 
	run_id INTEGER NOT NULL, 
	PRIMARY KEY (well, run_id)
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
	updated_at DATETIME NOT NULL, overruled INTEGER DEFAULT '0' NOT NULL, withdrawn_at DATETIME, flags JSON DEFAULT '{}' NOT NULL, interruptions INTEGER DEFAULT '0' NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "runs" VALUES(1,'upload',NULL,'daily.csv','succeeded',1,'198868ed22fe3e67088040605fec66c355b41ad1a85dcf3c34fe8570da4ef163','{}','reading',7,7,4,1,2,5,'{"daily.csv":{"columns":[{"header":"Well","read_as":"well","unit":null},{"header":"Date","read_as":"time","unit":null},{"header":"Gas rate (Mscf/d)","read_as":"gas_rate","unit":"Mscf/d"},{"header":"Water rate (bbl/d)","read_as":"water_rate","unit":"bbl/d"},{"header":"Tubing pressure (psia)","read_as":"tubing_pressure","unit":"psia"}],"ignored":[],"inferred":{"encoding":"utf-8","separator":"comma"}}}',NULL,'2026-12-24 18:17:39.210121','2026-12-24 18:17:39.344973',0,NULL,'{"assumed_flow_path":4,"assumed_water_gravity":4,"condensed_water_used":1,"bottomhole_pressure_unreliable":2,"faster_than_sound":1,"outside_z_correlation":1,"suspect_magnitude:gas_rate":2,"assumed_bore_below_tubing":1,"assumed_bottomhole_temperature":1,"assumed_gas_gravity":1,"assumed_vertical":1,"assumed_wellhead_temperature":1,"outside_training_range:diameter_m":1}',0);
CREATE TABLE sessions (
	digest TEXT NOT NULL, 
	key_id INTEGER NOT NULL, 
	expires_at DATETIME NOT NULL, 
	PRIMARY KEY (digest), 
	FOREIGN KEY(key_id) REFERENCES api_keys (id)
);
CREATE TABLE snoozes (
	id INTEGER NOT NULL, 
	well TEXT NOT NULL, 
	note TEXT, 
	created_by TEXT, 
	created_at DATETIME NOT NULL, 
	until DATE, 
	ends_at DATETIME, 
	until_worse BOOLEAN NOT NULL, 
	alert_state TEXT NOT NULL, 
	is_slumping BOOLEAN NOT NULL, 
	worse_loss_sm3_d DOUBLE NOT NULL, 
	PRIMARY KEY (id)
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
	watermark DATETIME, failing_since DATETIME, read_to DATETIME, read_with TEXT, caught_up_at DATETIME, 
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
INSERT INTO "surveys" VALUES('Łódź 1',0.0,2499.36,X'00000000000000003333333333ABA0401F85EB51B886A340A4703D0A17F9D54000000000000000003333333333ABA040E309AF6CE67CA240E609AF6CE67CA240000000000080564000000000008056400000000000000000000000000000000000000000000000003333333333ABA04090C2F5285CCBB040A4703D0A17BBD740','{"md":[0.0,2133.6,2499.36],"inclination":[0.0,0.0,90.0]}');
CREATE TABLE webhook_cursors (
	webhook TEXT NOT NULL, 
	event_id INTEGER NOT NULL, failures INTEGER DEFAULT '0' NOT NULL, retry_at DATETIME, reported_at DATETIME, address TEXT, paused_at DATETIME, 
	PRIMARY KEY (webhook)
);
CREATE TABLE well_actions (
	id INTEGER NOT NULL, 
	well TEXT NOT NULL, 
	note TEXT, 
	created_by TEXT, 
	created_at DATETIME NOT NULL, 
	day DATE NOT NULL, 
	action TEXT NOT NULL, 
	withdrawn_at DATETIME, 
	PRIMARY KEY (id)
);
CREATE TABLE well_names (
	name TEXT NOT NULL, 
	folded TEXT NOT NULL, 
	well TEXT NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "well_names" VALUES('Łódź 1','łódź 1','Łódź 1');
INSERT INTO "well_names" VALUES('Shallow','shallow','Shallow');
INSERT INTO "well_names" VALUES('Unknown','unknown','Unknown');
INSERT INTO "well_names" VALUES('Rig','rig','Rig');
INSERT INTO "well_names" VALUES('Giant','giant','Giant');
CREATE TABLE well_statements (
	name TEXT NOT NULL, 
	part TEXT NOT NULL, 
	source TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	PRIMARY KEY (name, part, source)
);
CREATE TABLE well_status (
	well TEXT NOT NULL, 
	version INTEGER DEFAULT '0' NOT NULL, 
	due_at DATETIME, 
	is_outdated BOOLEAN DEFAULT 0 NOT NULL, 
	basis TEXT, 
	memory TEXT, 
	reading_id INTEGER, 
	flowing_reading_id INTEGER, 
	field TEXT, 
	has_moved BOOLEAN DEFAULT 0 NOT NULL, 
	standing TEXT, 
	since DATETIME, 
	days_in_state INTEGER, 
	priority DOUBLE, 
	alert_state TEXT DEFAULT 'unloaded' NOT NULL, 
	announced_state TEXT DEFAULT 'unloaded' NOT NULL, behaviour TEXT DEFAULT 'unknown' NOT NULL, reason TEXT DEFAULT '' NOT NULL, casing_rising BOOLEAN DEFAULT 0 NOT NULL, expected_rate_sm3_d DOUBLE, lost_rate_sm3_d DOUBLE DEFAULT '0' NOT NULL, lost_gas_30d_sm3 DOUBLE DEFAULT '0' NOT NULL, own_critical_rate_sm3_d DOUBLE, lift TEXT, is_slumping BOOLEAN DEFAULT 0 NOT NULL, announced_slump BOOLEAN DEFAULT 0 NOT NULL, recent_rates_sm3_d JSON, slump_start DATE, has_slumped BOOLEAN DEFAULT 0 NOT NULL, heard_s DOUBLE, usual_gap_s DOUBLE DEFAULT '0' NOT NULL, announced_silence BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (well)
);
INSERT INTO "well_status" VALUES('Łódź 1',6,NULL,0,'c48c404ea6e1','{"confirm":2,"screen":{"usual":[56633.693184,1034213.594],"earlier":[[26901.004262,1034213.594]],"is_split":false,"lasting_rate":26901.004262},"settled":{"latest":[1704067200.0,7,1704067200.0,738886,true,"North",1,0.3265854,26901.004262,1034213.594,false,23970.93,23970.93,[0.5993,0.2566],null,null,3019030192438,null],"latest_flowing":[1704067200.0,7,1704067200.0,738886,true,"North",1,0.3265854,26901.004262,1034213.594,false,23970.93,23970.93,[0.5993,0.2566],null,null,3019030192438,null],"has_moved":false,"status":{"current":"at_risk","alert":0,"spells":{"at_risk":{"stamp":1704067200.0,"day":738886,"days_missed":0}},"votes":[1],"uncounted":[],"voted_at":1704067200.0,"voted_on":738886},"today":{"samples":[[1704067200.0,7,1704067200.0,738886,true,"North",1,0.3265854,26901.004262,1034213.594,false,23970.93,23970.93,[0.5993,0.2566],null,null,3019030192438,null]],"is_sub_daily":false},"reviewer":{"tracker":{"baseline":{"ages":[],"rates":[],"pressures":[],"critical_rates":[],"recent":null,"lasting":null,"before_flush":null,"flush_ends":0.0,"decline":0.0,"pressure_decline":0.0,"scatter":0.0,"days_since_fit":0},"slump":null,"previous":null,"flowed":null,"age":0,"low":[],"rates":[],"hours":[],"swings":[],"last_step":0.0,"is_cycling":false},"casing":{"days":[],"weeks":[],"usual":null,"days_up":0},"own":{"slumps":[],"bound":null,"steady_days":0,"steady_ratios":[],"learned":null},"losses":[],"last_slump":null},"verdict":null,"flowing_verdict":null,"is_slumping":false,"recent":[]},"open":[[1704240000.0,3,1704240000.0,738888,true,"North",null,null,0.0,1034213.594,false,null,null,[0.0,0.0],null,null,3019030192438,null],[1704868200.0,8,1704868200.0,738895,true,"North",2,0.894533,11326.738637,1034213.594,false,23970.93,23970.93,[0.5993,0.2566],null,null,3019030192438,null]],"closed_at":1704412800.0,"has_doubted":false}',8,8,'North',0,'loaded','2024-01-10 06:30:00.000000',0,13.306627246,'at_risk','at_risk','unknown','too few days on this completion',0,NULL,0.0,0.0,23970.93,NULL,0,0,'[26901.004,0.0,11326.739]',NULL,0,1704868200.0,172800.0,0);
INSERT INTO "well_status" VALUES('Unknown',0,NULL,0,'c48c404ea6e1',NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'unloaded','unloaded','unknown','',0,NULL,0.0,0.0,NULL,NULL,0,0,NULL,NULL,0,NULL,0.0,0);
INSERT INTO "well_status" VALUES('Shallow',3,NULL,0,'c48c404ea6e1','{"confirm":2,"screen":{"usual":[84.950539776,1034213.594],"earlier":[],"is_split":false,"lasting_rate":null},"settled":{"latest":null,"latest_flowing":null,"has_moved":false,"status":{"current":"shut_in","alert":0,"spells":{},"votes":[],"uncounted":[],"voted_at":-1e+18,"voted_on":0},"today":{"samples":[],"is_sub_daily":false},"reviewer":{"tracker":{"baseline":{"ages":[],"rates":[],"pressures":[],"critical_rates":[],"recent":null,"lasting":null,"before_flush":null,"flush_ends":0.0,"decline":0.0,"pressure_decline":0.0,"scatter":0.0,"days_since_fit":0},"slump":null,"previous":null,"flowed":null,"age":0,"low":[],"rates":[],"hours":[],"swings":[],"last_step":0.0,"is_cycling":false},"casing":{"days":[],"weeks":[],"usual":null,"days_up":0},"own":{"slumps":[],"bound":null,"steady_days":0,"steady_ratios":[],"learned":null},"losses":[],"last_slump":null},"verdict":null,"flowing_verdict":null,"is_slumping":false,"recent":[]},"open":[[1704067200.0,5,1704067200.0,738886,true,null,2,1.0,84.950539776,1034213.594,false,7588.023,7588.023,[0.5993,0.2566],null,null,965009650030,null]],"closed_at":-1e+18,"has_doubted":false}',5,5,NULL,0,'loaded','2024-01-01 00:00:00.000000',0,6.408551209,'unloaded','unloaded','unknown','too few days on this completion',0,NULL,0.0,0.0,7588.023,NULL,0,0,'[84.951]',NULL,0,1704067200.0,0.0,0);
INSERT INTO "well_status" VALUES('Rig',1,NULL,0,'c48c404ea6e1','{"confirm":2,"screen":{"usual":null,"earlier":[],"is_split":false,"lasting_rate":null},"settled":{"latest":null,"latest_flowing":null,"has_moved":false,"status":{"current":"shut_in","alert":0,"spells":{},"votes":[],"uncounted":[],"voted_at":-1e+18,"voted_on":0},"today":{"samples":[],"is_sub_daily":false},"reviewer":{"tracker":{"baseline":{"ages":[],"rates":[],"pressures":[],"critical_rates":[],"recent":null,"lasting":null,"before_flush":null,"flush_ends":0.0,"decline":0.0,"pressure_decline":0.0,"scatter":0.0,"days_since_fit":0},"slump":null,"previous":null,"flowed":null,"age":0,"low":[],"rates":[],"hours":[],"swings":[],"last_step":0.0,"is_cycling":false},"casing":{"days":[],"weeks":[],"usual":null,"days_up":0},"own":{"slumps":[],"bound":null,"steady_days":0,"steady_ratios":[],"learned":null},"losses":[],"last_slump":null},"verdict":null,"flowing_verdict":null,"is_slumping":false,"recent":[]},"open":[[1798136259.402685,11,1798136259.402685,739974,false,null,1,0.4940279,null,null,false,null,null,[0.5993,0.2566],null,null,0,null]],"closed_at":-1e+18,"has_doubted":false}',11,11,NULL,0,'at_risk','2026-12-24 18:17:39.402685',0,-1.017335575,'unloaded','unloaded','unknown','its latest reading has no time, or no gas rate',0,NULL,0.0,0.0,NULL,NULL,0,0,'[]',NULL,0,NULL,0.0,0);
INSERT INTO "well_status" VALUES('Giant',1,NULL,0,'c48c404ea6e1','{"confirm":2,"screen":{"usual":null,"earlier":[],"is_split":false,"lasting_rate":null},"settled":{"latest":null,"latest_flowing":null,"has_moved":false,"status":{"current":"shut_in","alert":0,"spells":{},"votes":[],"uncounted":[],"voted_at":-1e+18,"voted_on":0},"today":{"samples":[],"is_sub_daily":false},"reviewer":{"tracker":{"baseline":{"ages":[],"rates":[],"pressures":[],"critical_rates":[],"recent":null,"lasting":null,"before_flush":null,"flush_ends":0.0,"decline":0.0,"pressure_decline":0.0,"scatter":0.0,"days_since_fit":0},"slump":null,"previous":null,"flowed":null,"age":0,"low":[],"rates":[],"hours":[],"swings":[],"last_step":0.0,"is_cycling":false},"casing":{"days":[],"weeks":[],"usual":null,"days_up":0},"own":{"slumps":[],"bound":null,"steady_days":0,"steady_ratios":[],"learned":null},"losses":[],"last_slump":null},"verdict":null,"flowing_verdict":null,"is_slumping":false,"recent":[]},"open":[[1704067200.0,12,1704067200.0,738886,true,null,0,2.757e-12,11326738.637,62052815.639,false,1931928.0,1931928.0,[0.5993,0.2566],null,null,41043410430000,null]],"closed_at":-1e+18,"has_doubted":false}',12,12,NULL,0,'unloaded','2024-01-01 00:00:00.000000',0,-114.976471567,'unloaded','unloaded','unknown','too few days on this completion',0,NULL,0.0,0.0,1931928.0,NULL,0,0,'[11326738.637]',NULL,0,1704067200.0,0.0,0);
CREATE TABLE well_versions (
	id INTEGER NOT NULL, 
	well TEXT NOT NULL, 
	replaced_at DATETIME NOT NULL, 
	field TEXT, 
	first_production DATE, 
	completions JSON NOT NULL, 
	survey JSON, 
	PRIMARY KEY (id)
);
INSERT INTO "well_versions" VALUES(1,'Shallow','2026-12-24 18:17:39.601944',NULL,NULL,'[{"tubing_id":0.0254,"tubing_depth":30.48,"top_perforation":33.528}]',NULL);
CREATE TABLE wells (
	name TEXT NOT NULL, 
	field TEXT, 
	first_production DATE, 
	retired BOOLEAN NOT NULL, 
	completions JSON NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "wells" VALUES('Łódź 1','North',NULL,0,'[{"wellhead_temperature":305.37222222222226,"bottomhole_temperature":360.9277777777778,"gas_gravity":0.65,"tubing_id":0.06200139999999999,"tubing_od":0.07302499999999999,"casing_id":0.1242568,"tubing_depth":2438.4,"top_perforation":2499.36}]');
INSERT INTO "wells" VALUES('Shallow',NULL,NULL,0,'[{"tubing_id":0.03505199999999999,"tubing_depth":30.48,"top_perforation":33.528}]');
CREATE TABLE workers (
	id TEXT NOT NULL, 
	seen_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
CREATE INDEX predictions_by_run ON predictions (run_id, "row");
CREATE INDEX predictions_by_time ON predictions (as_of);
CREATE INDEX predictions_by_well ON predictions (well, as_of);
CREATE INDEX runs_by_digest ON runs (digest);
CREATE INDEX runs_by_state ON runs (state);
CREATE INDEX deliveries_by_due ON deliveries (webhook, due_at);
CREATE VIEW prediction_methods AS
        SELECT p.id AS prediction_id, p.well, m.key AS method,
            json_extract(m.value, '$.status') AS status, CAST(json_extract(m.value, '$.critical_velocity_m_s') AS DOUBLE PRECISION) AS critical_velocity_m_s, CAST(json_extract(m.value, '$.critical_rate_sm3_d') AS DOUBLE PRECISION) AS critical_rate_sm3_d, CAST(json_extract(m.value, '$.controlling_depth_m') AS DOUBLE PRECISION) AS controlling_depth_m
        FROM predictions AS p, json_each(p.methods) AS m;
CREATE INDEX readings_by_well ON readings (well, slot);
CREATE INDEX readings_by_run ON readings (run_id);
CREATE INDEX readings_set_aside ON readings (well) WHERE reason IS NOT NULL;
CREATE INDEX well_status_by_due ON well_status (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX well_names_by_folded ON well_names (folded);
CREATE INDEX well_versions_by_well ON well_versions (well);
CREATE INDEX run_rows_by_reading ON run_rows (reading_id) WHERE reading_id IS NOT NULL;
CREATE INDEX observations_by_well ON observations (well, as_of);
CREATE VIEW prediction_results AS
        SELECT id, 
        p.well, CASE WHEN time_kind <> 'none' THEN as_of END AS time,
        time_kind = 'date' AS time_is_date, status, probability_loaded, at_risk, rate_ratio,
        gas_rate_sm3_d, gas_rate_sm3_d / 28.316846592 AS gas_rate_mscf_d,
        critical_rate_sm3_d, critical_rate_sm3_d / 28.316846592 AS critical_rate_mscf_d,
        methods_loaded, methods_disagree, field, superseded_by IS NULL AND r.counts AS is_current,
            decided_by, bottomhole_pressure_pa, json_extract(methods, '$.turner.status') AS turner_status, json_extract(methods, '$.coleman.status') AS coleman_status, json_extract(methods, '$.li.status') AS li_status, json_extract(methods, '$.belfroid.status') AS belfroid_status, json_extract(methods, '$.wallis.status') AS wallis_status, json_extract(methods, '$.barnea.status') AS barnea_status, json_extract(methods, '$.barnea_fore.status') AS barnea_fore_status, json_extract(methods, '$.classifier.status') AS classifier_status, CAST(json_extract(methods, '$.turner.critical_velocity_m_s') AS DOUBLE PRECISION) AS turner_critical_velocity_m_s, CAST(json_extract(methods, '$.turner.critical_rate_sm3_d') AS DOUBLE PRECISION) AS turner_critical_rate_sm3_d, CAST(json_extract(methods, '$.turner.controlling_depth_m') AS DOUBLE PRECISION) AS turner_controlling_depth_m, CAST(json_extract(methods, '$.coleman.critical_velocity_m_s') AS DOUBLE PRECISION) AS coleman_critical_velocity_m_s, CAST(json_extract(methods, '$.coleman.critical_rate_sm3_d') AS DOUBLE PRECISION) AS coleman_critical_rate_sm3_d, CAST(json_extract(methods, '$.coleman.controlling_depth_m') AS DOUBLE PRECISION) AS coleman_controlling_depth_m, CAST(json_extract(methods, '$.li.critical_velocity_m_s') AS DOUBLE PRECISION) AS li_critical_velocity_m_s, CAST(json_extract(methods, '$.li.critical_rate_sm3_d') AS DOUBLE PRECISION) AS li_critical_rate_sm3_d, CAST(json_extract(methods, '$.li.controlling_depth_m') AS DOUBLE PRECISION) AS li_controlling_depth_m, CAST(json_extract(methods, '$.belfroid.critical_velocity_m_s') AS DOUBLE PRECISION) AS belfroid_critical_velocity_m_s, CAST(json_extract(methods, '$.belfroid.critical_rate_sm3_d') AS DOUBLE PRECISION) AS belfroid_critical_rate_sm3_d, CAST(json_extract(methods, '$.belfroid.controlling_depth_m') AS DOUBLE PRECISION) AS belfroid_controlling_depth_m, CAST(json_extract(methods, '$.wallis.critical_velocity_m_s') AS DOUBLE PRECISION) AS wallis_critical_velocity_m_s, CAST(json_extract(methods, '$.wallis.critical_rate_sm3_d') AS DOUBLE PRECISION) AS wallis_critical_rate_sm3_d, CAST(json_extract(methods, '$.wallis.controlling_depth_m') AS DOUBLE PRECISION) AS wallis_controlling_depth_m, CAST(json_extract(methods, '$.barnea.critical_velocity_m_s') AS DOUBLE PRECISION) AS barnea_critical_velocity_m_s, CAST(json_extract(methods, '$.barnea.critical_rate_sm3_d') AS DOUBLE PRECISION) AS barnea_critical_rate_sm3_d, CAST(json_extract(methods, '$.barnea.controlling_depth_m') AS DOUBLE PRECISION) AS barnea_controlling_depth_m, CAST(json_extract(methods, '$.barnea_fore.critical_velocity_m_s') AS DOUBLE PRECISION) AS barnea_fore_critical_velocity_m_s, CAST(json_extract(methods, '$.barnea_fore.critical_rate_sm3_d') AS DOUBLE PRECISION) AS barnea_fore_critical_rate_sm3_d, CAST(json_extract(methods, '$.barnea_fore.controlling_depth_m') AS DOUBLE PRECISION) AS barnea_fore_controlling_depth_m, CAST(json_extract(methods, '$.classifier.critical_velocity_m_s') AS DOUBLE PRECISION) AS classifier_critical_velocity_m_s, CAST(json_extract(methods, '$.classifier.critical_rate_sm3_d') AS DOUBLE PRECISION) AS classifier_critical_rate_sm3_d, CAST(json_extract(methods, '$.classifier.controlling_depth_m') AS DOUBLE PRECISION) AS classifier_controlling_depth_m, CAST(json_extract(inputs, '$.reading.water_rate') AS DOUBLE PRECISION) AS water_rate_m3_d, CAST(json_extract(inputs, '$.reading.condensate_rate') AS DOUBLE PRECISION) AS condensate_rate_m3_d, CAST(json_extract(inputs, '$.reading.tubing_pressure') AS DOUBLE PRECISION) AS tubing_pressure_pa, CAST(json_extract(inputs, '$.reading.casing_pressure') AS DOUBLE PRECISION) AS casing_pressure_pa, CAST(json_extract(inputs, '$.reading.wellhead_pressure') AS DOUBLE PRECISION) AS wellhead_pressure_pa,
            CAST(flags AS TEXT) AS flags, CAST(inputs AS TEXT) AS inputs,
            model_version, calibration, run_id, created_at, r.withdrawn, r.suspect
        FROM predictions AS p JOIN (
            SELECT id AS reading, is_current AND stands AS counts, NOT stands AS withdrawn,
                suspect IS NOT NULL AS suspect
            FROM readings
        ) AS r ON r.reading = p.reading_id;
CREATE VIEW well_latest_status AS
        SELECT 
        s.well, CASE WHEN time_kind <> 'none' THEN as_of END AS time,
        time_kind = 'date' AS time_is_date, status, probability_loaded, at_risk, rate_ratio,
        gas_rate_sm3_d, gas_rate_sm3_d / 28.316846592 AS gas_rate_mscf_d,
        critical_rate_sm3_d, critical_rate_sm3_d / 28.316846592 AS critical_rate_mscf_d,
        methods_loaded, methods_disagree, COALESCE(w.field, s.field) AS field,
            since AS status_since, alert_state, priority, r.prediction_id,
            behaviour, reason, casing_rising, expected_rate_sm3_d, expected_rate_sm3_d / 28.316846592 AS expected_rate_mscf_d, lost_rate_sm3_d, lost_rate_sm3_d / 28.316846592 AS lost_rate_mscf_d, lost_gas_30d_sm3, lost_gas_30d_sm3 / 28.316846592 AS lost_gas_30d_mscf, own_critical_rate_sm3_d, own_critical_rate_sm3_d / 28.316846592 AS own_critical_rate_mscf_d, lift
        FROM well_status AS s
        JOIN (SELECT id, prediction_id FROM readings) AS r ON r.id = s.reading_id
        JOIN predictions AS p ON p.id = r.prediction_id
        LEFT JOIN wells AS w ON w.name = s.well
        WHERE w.retired IS NOT TRUE;
CREATE INDEX events_by_well ON events (well, id);
CREATE INDEX events_by_currency ON events (is_current, created_at);
CREATE INDEX deliveries_by_event ON deliveries (event_id);
CREATE INDEX snoozes_by_well ON snoozes (well);
CREATE INDEX well_actions_by_well ON well_actions (well);
CREATE INDEX well_status_by_priority ON well_status (priority, well);
COMMIT;
