PRAGMA application_id = 1129534274;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE cells (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, metrics TEXT NOT NULL);
INSERT INTO "cells" VALUES(1,'cbee0a3207863621a5204b0eae19e4e2','["frobenius_ratio", "spectral_ratio"]');
INSERT INTO "cells" VALUES(2,'21995d900596b7cdaaa84ed7a4a229c2','["frobenius_ratio", "spectral_ratio"]');
INSERT INTO "cells" VALUES(3,'40ca619ae6c318c6c6f3e0576f2a4981','["frobenius_ratio", "spectral_ratio"]');
INSERT INTO "cells" VALUES(4,'de21bbf1a13c5cd3c6f686f023512442','["frobenius_ratio", "spectral_ratio"]');
CREATE TABLE failures (
    cell INTEGER REFERENCES cells, trial INTEGER, cause TEXT NOT NULL, PRIMARY KEY (cell, trial)) WITHOUT ROWID;
CREATE TABLE plan (
    position INTEGER PRIMARY KEY, experiment TEXT NOT NULL, axes TEXT NOT NULL, method TEXT NOT NULL,
    cell INTEGER NOT NULL REFERENCES cells, trials INTEGER NOT NULL);
INSERT INTO "plan" VALUES(1,'e','{"matrix": "t3", "m": 8, "n": 12, "method": "greedy", "k": 2}','{"name": "greedy", "citation": "Farahat, Ghodsi and Kamel 2011", "guarantee": ""}',1,2);
INSERT INTO "plan" VALUES(2,'e','{"matrix": "t3", "m": 8, "n": 12, "method": "greedy", "k": 3}','{"name": "greedy", "citation": "Farahat, Ghodsi and Kamel 2011", "guarantee": ""}',2,2);
INSERT INTO "plan" VALUES(3,'e','{"matrix": "t3", "m": 8, "n": 12, "method": "optimized", "k": 2, "c": 4, "gamma": Infinity}','{"name": "optimized", "citation": "Yang, Zhang, Jin and Zhu 2015", "guarantee": ""}',3,2);
INSERT INTO "plan" VALUES(4,'e','{"matrix": "t3", "m": 8, "n": 12, "method": "optimized", "k": 3, "c": 4, "gamma": Infinity}','{"name": "optimized", "citation": "Yang, Zhang, Jin and Zhu 2015", "guarantee": ""}',4,2);
CREATE TABLE runs (id INTEGER PRIMARY KEY, study TEXT NOT NULL, provenance TEXT NOT NULL);
INSERT INTO "runs" VALUES(1,'{"config": {"name": "s", "title": "A store of format 1", "published": "published.yaml", "experiments": {"e": {"matrices": [{"generator": "t3", "m": 8, "n": 12}], "methods": ["greedy", {"method": "optimized", "gamma": Infinity}], "grid": {"k": [2, 3], "c": 4}, "metrics": ["frobenius_ratio", "spectral_ratio"], "trials": 2, "full": {"trials": 4}}}, "figures": {"errors": {"experiment": ["e"], "y": ["frobenius_ratio"], "x": ["k"], "series": ["method"]}}, "tables": {"means": {"experiment": ["e"], "y": ["spectral_ratio"], "rows": ["method"], "columns": ["k"]}}}, "profile": "quick", "published": "published.yaml", "absent": []}','{"started": "2026-12-21T06:48:46+00:00", "cssbench": "0.1.0", "commit": null, "python": "3.11.7", "numpy": "2.4.6", "scipy": "1.17.1", "joblib": "1.6.0", "blas": "openblas 0.3.30 SkylakeX, openblas 0.3.31.188.0 SkylakeX", "host": "example", "system": "Linux x86_64, 2 cores", "workers": "local"}');
CREATE TABLE trials (
    cell INTEGER REFERENCES cells, trial INTEGER, run INTEGER NOT NULL REFERENCES runs,
    seconds REAL NOT NULL, metrics BLOB NOT NULL, PRIMARY KEY (cell, trial)) WITHOUT ROWID;
INSERT INTO "trials" VALUES(1,0,1,0.00542151100034971,X'99424609F053F13F3216532F7256F23F');
INSERT INTO "trials" VALUES(1,1,1,0.00063798900009715,X'99424609F053F13F3216532F7256F23F');
INSERT INTO "trials" VALUES(2,0,1,6.60973000321973813697e-04,X'5916B2352A6FF03F90DC80981751F03F');
INSERT INTO "trials" VALUES(2,1,1,4.34376000157499220222e-04,X'5916B2352A6FF03F90DC80981751F03F');
INSERT INTO "trials" VALUES(3,0,1,3.40681500028949812985e-03,X'99424609F053F13F3216532F7256F23F');
INSERT INTO "trials" VALUES(3,1,1,7.61930000408028718084e-05,X'D681F1A23851EB3FAE2FBC42BA28F03F');
INSERT INTO "trials" VALUES(4,0,1,1.95591000192507635802e-04,X'7276AAB8837CF73F8C6C22D49FB8F83F');
INSERT INTO "trials" VALUES(4,1,1,5.66939997952431440353e-05,X'3357DC75F23CED3F6C0681624830F03F');
COMMIT;
