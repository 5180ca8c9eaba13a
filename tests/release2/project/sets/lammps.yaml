potential: {form: table, file: curve.table, keyword: KR_KR, units: real}
