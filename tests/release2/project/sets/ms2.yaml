potential: {form: sites, file: two-centres.pm, axes: [y, z, x]}
