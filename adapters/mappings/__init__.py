"""An ERP's own records, turned into input events by a mapping file. Nothing here needs a broker."""
