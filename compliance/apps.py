from django.apps import AppConfig


class ComplianceConfig(AppConfig):
    name = "compliance"

    def ready(self) -> None:
        from compliance.monitoring.opening import add_monitoring
        from compliance.monitoring.records import monitoring_for_report
        from forms_engine import monitoring_records

        monitoring_records.read, monitoring_records.add = monitoring_for_report, add_monitoring
