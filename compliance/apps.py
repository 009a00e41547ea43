from django.apps import AppConfig


class ComplianceConfig(AppConfig):
    name = "compliance"

    def ready(self) -> None:
        from compliance.daily_log import files, pages
        from compliance.monitoring.opening import add_monitoring
        from compliance.monitoring.records import monitoring_for_report
        from facilities import places
        from facilities.importing import monitored
        from forms_engine import monitoring_records
        from forms_engine.core.study.monitoring_rules import check_date

        monitoring_records.read, monitoring_records.add = monitoring_for_report, add_monitoring
        monitored.of_unit, monitored.begin_log = files.monitored, files.begin_log
        monitored.check_date = check_date
        places.locators |= {"log": pages.locate, "monitoring": pages.locate}
